/**
 * Rewrites a bundle so that its local state can be read: each `yield` reports the variables that are live after it,
 * and each function the ones that it captures. What the code computes does not change.
 */
import type { Variable } from 'eslint-scope';
import type * as ES from 'estree';
import type { SoughtLabel } from '../../model/system.js';
import type { Bundle } from '../bundle.js';
import { type Program, RUNTIME, type Site, type Slot } from '../program.js';
import { Edits } from './edits.js';
import { Guards } from './guards.js';
import { Homes, readsSuper } from './homes.js';
import { LateBindings } from './late-bindings.js';
import { liveAfterYields } from './liveness.js';
import { rewriteModuleSyntax } from './module-syntax.js';
import {
  childrenOf,
  encloses,
  isAliasable,
  isClass,
  isFunction,
  isTopLevel,
  rangeOf,
  Syntax,
  staticName,
  uses,
} from './syntax.js';
import { Temporaries, Uncapturable } from './temporaries.js';

/** A slot, and the expression that reads it. */
type Entry = readonly [slot: Slot, expression: string];

const THIS: Entry = [{ name: 'this', outer: true }, 'this'];

const unnamed = (expression: string): Entry => [{ name: '' }, expression];

/** A function that reads slot k when given k, and sets it when given -1 - k and a value. */
function accessor(entries: readonly Entry[]): string {
  const cases = entries.map(([slot, expression], k) => {
    const set = slot.aliasable ? `${RUNTIME}k === ${-1 - k} ? ${expression} = ${RUNTIME}v : ` : '';
    return `${RUNTIME}k === ${k} ? ${expression} : ${set}`;
  });
  return `(${RUNTIME}k, ${RUNTIME}v) => ${cases.join('')}0`;
}

class Instrumenter {
  readonly sites: Site[] = [];
  readonly soughtLabels: SoughtLabel[] = [];
  readonly edits: Edits;
  /** The few edits that the text needs to run as it is written. */
  readonly plain: Edits;
  private readonly late: LateBindings;

  private readonly homes: Homes;
  readonly guards: Guards;

  constructor(
    private readonly syntax: Syntax,
    private readonly bundle: Bundle,
  ) {
    this.edits = new Edits(syntax);
    this.plain = new Edits(syntax);
    this.late = new LateBindings(syntax, this.edits);
    this.homes = new Homes(syntax, this.edits);
    const sourceOf = (node: ES.Node) => this.originOf(node).source;
    this.guards = new Guards(
      syntax,
      this.edits,
      sourceOf,
      (node) => this.sites.push({ source: sourceOf(node), slots: [] }) - 1,
    );
  }

  visit(node: ES.Node): void {
    if (isFunction(node)) {
      this.registerFunction(node);
      if (node.generator && !node.async) this.reportYields(node);
    } else if (isClass(node)) {
      this.registerClass(node);
    } else if (node.type === 'ObjectExpression') {
      this.registerHiddenMembers(node);
    } else if (/^(While|DoWhile|For|ForIn|ForOf)Statement$/.test(node.type)) {
      this.edits.wrap((node as ES.ForStatement).body, `{ ${RUNTIME}.countLoopPass(); `, ' }', 9);
    } else if (node.type === 'BinaryExpression' && /^[=!]==?$/.test(node.operator)) {
      this.noteSoughtLabel(node);
    } else if (node.type === 'MemberExpression') {
      this.noteSoughtField(node);
    }
    this.guards.visit(node);
    for (const child of childrenOf(node)) this.visit(child);
  }

  private noteSoughtLabel({ left, right }: ES.BinaryExpression): void {
    const isAt = left.type === 'MemberExpression' && !left.computed && (left.property as ES.Identifier).name === 'at';
    const source = isAt ? this.originOf(right).source : undefined;
    if (source && right.type === 'Literal' && typeof right.value === 'string')
      this.soughtLabels.push({ name: right.value, source });
  }

  private noteSoughtField({ object, property, computed }: ES.MemberExpression): void {
    const owner = object.type === 'MemberExpression' ? staticName(object.property, object.computed) : undefined;
    const name = owner === 'exposed' ? staticName(property, computed) : undefined;
    const source = name === undefined ? undefined : this.originOf(property).source;
    if (name && source && !(name in {})) this.soughtLabels.push({ name, source, exposed: true });
  }

  private originOf(node: ES.Node) {
    const { line, column } = (node.loc as ES.SourceLocation).start;
    return this.bundle.origin(line, column);
  }

  private entryOf(variable: Variable, owner: ES.Node): Entry {
    const [declaration] = variable.identifiers;
    const slot = {
      name: (declaration && this.originOf(declaration).name) ?? variable.name,
      aliasable: isAliasable(variable),
      topLevel: isTopLevel(variable),
      outer: variable.scope.variableScope.block !== owner,
    };
    return [slot, variable.name];
  }

  /** Adds a site, and gives the arguments that tell the runtime of it. */
  private site(node: ES.Node, entries: readonly Entry[], more: Partial<Site> = {}): string {
    this.sites.push({ source: this.originOf(node).source, slots: entries.map(([slot]) => slot), ...more });
    return `${this.sites.length - 1}, ${accessor(entries)}`;
  }

  private captured(node: ES.Node): Entry[] {
    const variables = this.syntax.capturedBy(node);
    return [...variables.map((variable) => this.entryOf(variable, node)), ...this.late.of(variables).map(unnamed)];
  }

  /** What an arrow function or a generator takes from around it, apart from variables. `undefined` if that is hidden. */
  private bindingsOf(node: ES.Function): Entry[] | undefined {
    if (uses(node, 'MetaProperty')) return undefined;
    if (!uses(node, 'Super')) return uses(node, 'ThisExpression') ? [THIS] : [];
    const home = this.homes.around(node);
    return home ? [THIS, unnamed(home)] : undefined;
  }

  /** The name that an anonymous function takes from its place, which it would lose inside a call. */
  private givenName(node: ES.Function): string | undefined {
    const parent = this.syntax.parentOf(node);
    if ('id' in node && node.id) return undefined;
    if (parent.type === 'Property' || parent.type === 'PropertyDefinition') {
      return parent.value === node ? staticName(parent.key, parent.computed) : undefined;
    }
    // The bundler keeps the names that declarations give.
    const assigned = parent.type === 'AssignmentPattern' || parent.type === 'AssignmentExpression';
    if (!assigned || parent.left.type !== 'Identifier') return undefined;
    return this.originOf(parent.left).name ?? parent.left.name;
  }

  private registerFunction(node: ES.Function): void {
    const parent = this.syntax.parentOf(node);
    const property = parent.type === 'Property' && parent.value === node ? parent : undefined;
    // Their class or object literal registers these.
    if (parent.type === 'MethodDefinition' || (property && this.isHiddenMember(property))) return;

    const bindings = node.type === 'ArrowFunctionExpression' ? this.bindingsOf(node) : [];
    const opaque = bindings ? undefined : 'an arrow function uses super or new.target';
    const name = this.givenName(node);
    const namedByKey = property && name === undefined && !('id' in node && node.id) ? true : undefined;
    const site = this.site(node, [...this.captured(node), ...(bindings ?? [])], { opaque, namedByKey });
    const key = name === undefined || name === '__proto__' ? undefined : JSON.stringify(name);
    const open = `${RUNTIME}.${node.generator && !node.async ? 'generator' : 'closure'}(${site}, ${key ? `{ ${key}: ` : ''}`;
    const close = `${key ? ` }[${key}]` : ''})`;
    // The bundler may have renamed the param that gives a default its name.
    if (key && parent.type === 'AssignmentPattern') this.plain.wrap(node, `{ ${key}: `, ` }[${key}]`);
    if (node.type === 'FunctionDeclaration') {
      const statement = `${open}${node.id.name});`;
      if (parent.type === 'SwitchCase') this.edits.wrap(node, statement, '');
      else this.edits.prepend(parent, statement);
    } else if (property?.method) {
      const keyStart = rangeOf(property.key)[0];
      const head = this.syntax.code.slice(rangeOf(property)[0], keyStart);
      if (head !== '') this.edits.replace(rangeOf(property)[0], keyStart, head.replace(/async|\*/g, ''));
      this.edits.wrap(node, `: ${open}${node.async ? 'async ' : ''}function${node.generator ? '*' : ''} `, close);
    } else {
      this.edits.wrap(node, `(${open}`, `${close})`);
    }
  }

  /** A member of an object literal that cannot be rewritten as a field. */
  private isHiddenMember(property: ES.Node): boolean {
    if (property.type !== 'Property') return false;
    return property.kind !== 'init' || (property.method && uses(property.value, 'Super'));
  }

  private registerHiddenMembers(node: ES.ObjectExpression): void {
    const nameOf = (one: ES.Property | ES.SpreadElement) =>
      one.type === 'Property' ? staticName(one.key, one.computed) : undefined;
    if (node.properties.some((one) => one.type === 'Property' && nameOf(one) === undefined && isFunction(one.value))) {
      this.edits.wrap(node, `(${RUNTIME}.named(`, '))', -1);
    }
    const members = node.properties.filter((property) => this.isHiddenMember(property)) as ES.Property[];
    if (members.length === 0) return;
    const usesSuper = members.some(({ value }) => uses(value, 'Super'));
    // A method is found again by its name, so no later member may take that.
    const names = node.properties.map(nameOf);
    const methods = members.filter(({ method }) => method);
    const isFindable = (one: ES.Property) =>
      nameOf(one) !== undefined &&
      names.slice(node.properties.indexOf(one) + 1).every((name) => (name ?? nameOf(one)) !== nameOf(one));
    const home = usesSuper && methods.every(isFindable) ? this.homes.of(node) : undefined;
    const entries = [...members.flatMap(({ value }) => this.captured(value)), ...(home ? [unnamed(home)] : [])];
    const opaque = usesSuper && !home ? 'an object literal uses super' : undefined;
    const site = this.site(node, entries, { opaque, hasAccessors: methods.length < members.length });
    this.edits.wrap(node, `(${RUNTIME}.accessors(${site}, ${JSON.stringify(home ? methods.map(nameOf) : [])}, `, '))');
  }

  private registerClass(node: ES.Node & ES.Class): void {
    const privateNames = (test: (member: ES.MethodDefinition | ES.PropertyDefinition) => boolean) =>
      node.body.body.flatMap((member) =>
        member.type !== 'StaticBlock' && member.key.type === 'PrivateIdentifier' && test(member)
          ? `#${member.key.name}`
          : [],
      );
    const privates = privateNames(({ type }) => type === 'PropertyDefinition');
    const read = `(${RUNTIME}o) => [${privates.map((name) => `${name} in ${RUNTIME}o ? [${RUNTIME}o.${name}] : []`)}]`;
    const needsHome = readsSuper(node.body);
    const home = needsHome ? this.homes.of(node) : undefined;
    const opaque = needsHome && !home ? 'a class uses super' : undefined;
    const site = this.site(node, [...this.captured(node), ...(home ? [unnamed(home)] : [])], { privates, opaque });
    this.edits.prepend(node.body, `static { ${RUNTIME}.members(${site}, this, ${read}); }`);
    // Only a first field can reach the private methods of instances before they are used.
    for (const prefix of ['', 'static']) {
      const methods = privateNames((one) => 'kind' in one && one.kind === 'method' && one.static === (prefix !== ''));
      const call = `${RUNTIME}.privateMethods(${site}, '${prefix}#', [${methods.map((name) => `this.${name}`)}])`;
      if (methods.length > 0) this.edits.prepend(node.body, `${prefix} #${RUNTIME}${prefix} = ${call};`);
    }
  }

  private reportYields(generator: ES.Function): void {
    const temporaries = new Temporaries(this.syntax, this.edits, generator);
    const self = this.bindingsOf(generator);
    for (const [node, live] of liveAfterYields(this.syntax, generator)) {
      const call = node.delegate && node.argument?.type === 'CallExpression' ? node.argument : undefined;
      const callsMethod = call?.callee.type === 'MemberExpression';
      let site: string;
      try {
        if (!self) throw new Uncapturable('a generator uses super or new.target');
        const held = [...temporaries.heldAt(node), ...this.late.undeclaredAt(node, generator)].map(unnamed);
        const variables = this.inScope([...live], node).map((variable) => this.entryOf(variable, generator));
        site = this.site(node, [...variables, ...self, ...held], { callsMethod });
      } catch (error) {
        if (!(error instanceof Uncapturable)) throw error;
        site = this.site(node, [], { callsMethod, opaque: error.message });
      }
      const open = `${RUNTIME}.${node.delegate ? 'delegate' : 'suspend'}(${site}`;
      if (node.argument) this.edits.wrap(node.argument, ` ${open}, (`, '))', 8);
      else this.edits.wrap(node, '', ` ${open})`, -1);
    }
    if (temporaries.names.length > 0) this.edits.prepend(generator.body, `let ${temporaries.names.join(', ')};`);
  }

  /** Those of `variables` that exist at `node` and can differ from process to process, in a fixed order. */
  private inScope(variables: Variable[], node: ES.Node): Variable[] {
    const kept = variables.filter((variable) => !isTopLevel(variable) && encloses(variable.scope.block, node));
    for (const variable of kept) {
      if (this.syntax.lookUp(variable.name, node) !== variable)
        throw new Uncapturable(`"${variable.name}" is shadowed`);
    }
    const position = ({ identifiers }: Variable) => (identifiers.length > 0 ? rangeOf(identifiers[0])[0] : -1);
    return kept.sort((a, b) => position(a) - position(b));
  }
}

export function instrument(name: string, bundle: Bundle): Program {
  const syntax = new Syntax(bundle.code);
  const instrumenter = new Instrumenter(syntax, bundle);
  instrumenter.visit(syntax.program);
  const exported = rewriteModuleSyntax(syntax, instrumenter.edits);
  rewriteModuleSyntax(syntax, instrumenter.plain);
  const lines = bundle.code.split('\n').map((text, index) => {
    const column = text.search(/\S/);
    return (column < 0 ? undefined : bundle.origin(index + 1, column).source) ?? null;
  });
  return {
    name,
    code: `${instrumenter.edits.apply()}\nreturn ${exported};`,
    plainCode: `${instrumenter.plain.apply()}\nreturn ${exported};`,
    digest: bundle.digest,
    habits: instrumenter.guards.habits,
    sites: instrumenter.sites,
    soughtLabels: instrumenter.soughtLabels,
    lines,
  };
}
