/**
 * The state that the language keeps for a suspended generator outside its variables: the finished parts of an
 * expression, and the iterators of loops. Each is copied into a temporary, where a site can list it.
 */
import type * as ES from 'estree';
import { RUNTIME } from '../program.js';
import { recordCompletion } from './completions.js';
import type { Edits } from './edits.js';
import { childrenOf, hasOptionalLink, isTopLevel, rangeOf, type Syntax } from './syntax.js';

/** Thrown where state hides that no temporary can hold. */
export class Uncapturable extends Error {}

/** Parents that hold nothing while one of their children runs. Any kind of node not known here is uncapturable. */
const HOLDING_NOTHING = new Set<string>([
  'BlockStatement',
  'CatchClause',
  'ChainExpression',
  'ConditionalExpression',
  'DoWhileStatement',
  'ExpressionStatement',
  'ForStatement',
  'IfStatement',
  'LabeledStatement',
  'LogicalExpression',
  'ReturnStatement',
  'SequenceExpression',
  'SpreadElement',
  'SwitchStatement',
  'ThrowStatement',
  'UnaryExpression',
  'UpdateExpression',
  'VariableDeclaration',
  'VariableDeclarator',
  'WhileStatement',
  'YieldExpression',
]);

const VIEWS = new Set(['entries', 'keys', 'values']);

/** The temporaries of one generator function. */
export class Temporaries {
  readonly names: string[] = [];
  private readonly made = new Map<ES.Node, Map<string, string>>();

  constructor(
    private readonly syntax: Syntax,
    private readonly edits: Edits,
    private readonly generator: ES.Function,
  ) {}

  /** The temporaries that are in use while the generator is suspended at `site`. */
  heldAt(site: ES.YieldExpression): string[] {
    const held: string[] = [];
    for (let child: ES.Node = site; child !== this.generator.body; child = this.syntax.parentOf(child)) {
      held.push(...this.heldBy(this.syntax.parentOf(child), child));
    }
    return held;
  }

  private heldBy(parent: ES.Node, child: ES.Node): string[] {
    if (HOLDING_NOTHING.has(parent.type)) return [];
    const earlier = childrenOf(parent).filter((sibling) => rangeOf(sibling)[1] <= rangeOf(child)[0]);
    switch (parent.type) {
      case 'ArrayExpression':
      case 'BinaryExpression':
      case 'MemberExpression':
      case 'NewExpression':
      case 'ObjectExpression':
        return earlier.flatMap((node) => this.hold(node));
      case 'Property':
        return parent.computed && child === parent.value ? this.holdKey(parent.key) : [];
      case 'CallExpression':
        return earlier.flatMap((node) => (node === parent.callee ? this.holdCallee(node) : this.hold(node)));
      case 'TemplateLiteral':
        if (this.syntax.parentOf(parent).type === 'TaggedTemplateExpression') break;
        return earlier
          .filter((node) => node.type !== 'TemplateElement')
          .map((node) => this.temporary(node, 'text', (name) => this.edits.wrap(node, `${name} = \`\${`, '}`', 2)));
      case 'AssignmentExpression':
        return child === parent.right ? this.holdTarget(parent) : [];
      case 'ForOfStatement':
        if (child === parent.left) break;
        return child === parent.body ? [this.holdIterator(parent.right)] : [];
      case 'ForInStatement':
        if (child === parent.left) break;
        return child === parent.body ? [this.holdKeysIn(parent)] : [];
      case 'SwitchCase':
        if (child === parent.test) break;
        return [];
      case 'TryStatement':
        if (child !== parent.finalizer) return [];
        return [this.temporary(parent, 'completion', (name) => recordCompletion(this.edits, parent, name))];
    }
    throw new Uncapturable('a step inside this kind of expression keeps state out of sight');
  }

  /** One temporary for each node and purpose, however many sites need it. */
  private temporary(node: ES.Node, purpose: string, store: (name: string) => void): string {
    const purposes = this.made.get(node) ?? new Map<string, string>();
    this.made.set(node, purposes);
    if (!purposes.has(purpose)) {
      const name = `${RUNTIME}${this.names.length}`;
      this.names.push(name);
      purposes.set(purpose, name);
      store(name);
    }
    return purposes.get(purpose) as string;
  }

  private isConstant(node: ES.Node): boolean {
    if (node.type === 'Literal') return !('regex' in node);
    if (node.type !== 'Identifier') return node.type === 'PrivateIdentifier';
    const variable = this.syntax.variableOf(node);
    return !variable || isTopLevel(variable);
  }

  private store(node: ES.Node, open = '(', close = ')'): string {
    // Parentheses would end the chain, and with it the short circuit.
    if (node.type === 'Super' || hasOptionalLink(node)) throw new Uncapturable('a step follows ?. or super');
    return this.temporary(node, 'value', (name) => this.edits.wrap(node, `(${name} = ${open}`, `${close})`, 2));
  }

  private hold(node: ES.Node): string[] {
    if (node.type === 'SpreadElement') {
      const inObject = this.syntax.parentOf(node).type === 'ObjectExpression';
      return [inObject ? this.store(node.argument, '{ ...(', ') }') : this.store(node.argument, '[...(', ')]')];
    }
    if (node.type !== 'Property') return this.isConstant(node) ? [] : [this.store(node)];
    if (node.method || node.kind !== 'init') throw new Uncapturable('a step follows a method in an object literal');
    if (!node.shorthand) return [...(node.computed ? this.holdKey(node.key) : []), ...this.hold(node.value)];
    const field = (node.key as ES.Identifier).name;
    return [this.temporary(node, 'value', (name) => this.edits.wrap(node, `${field}: ${name} = `, ''))];
  }

  /** A key is turned into a text at once, so later changes to it do not count. */
  private holdKey(key: ES.Node): string[] {
    return [this.store(key, `${RUNTIME}.propertyKey((`, '))')];
  }

  private isPrivateGetter(member: ES.MemberExpression): boolean {
    const { property } = member;
    if (property.type !== 'PrivateIdentifier') return false;
    const isIt = (node: ES.Node) =>
      node.type === 'MethodDefinition' && node.kind === 'get' && (node.key as ES.Identifier).name === property.name;
    for (let node: ES.Node = member; node; node = this.syntax.parentOf(node)) {
      if (node.type === 'ClassBody' && node.body.some(isIt)) return true;
    }
    return false;
  }

  /** Holds the object and key of a member, and gives an expression that evaluates it again. */
  private holdMember({ object, property, computed }: ES.MemberExpression) {
    const held = [this.store(object), ...(computed ? [this.store(property)] : [])];
    const name = (property as ES.Identifier).name;
    if (property.type === 'PrivateIdentifier') return { held, again: `${held[0]}.#${name}` };
    const key = computed ? held[1] : JSON.stringify(name);
    return { held, key, again: `${held[0]}[${key}]` };
  }

  private holdCallee(callee: ES.Node): string[] {
    if (callee.type === 'ChainExpression') throw new Uncapturable('a step follows ?.');
    if (callee.type !== 'MemberExpression') return this.hold(callee);
    if (callee.object.type === 'Identifier' && this.isConstant(callee.object) && !callee.computed) return [];
    if (this.isPrivateGetter(callee)) throw new Uncapturable('a step follows a method that a getter gave');
    if (callee.computed) this.holdKey(callee.property);
    // The method is looked up before the arguments are evaluated, and they might replace it.
    const { held, key, again } = this.holdMember(callee);
    const method = this.temporary(callee, 'method', (name) => {
      const last = callee.computed ? callee.property : callee.object;
      const lookUp = key === undefined ? again : `${RUNTIME}.methodOf(${held[0]}, ${key})`;
      this.edits.wrap(last, '(', `, ${name} = ${lookUp}, ${held.at(-1)})`, 3);
    });
    return [...held, method];
  }

  private holdTarget({ operator, left, right }: ES.AssignmentExpression): string[] {
    const { held, again } =
      left.type === 'MemberExpression' ? this.holdMember(left) : { held: [], again: (left as ES.Identifier).name };
    if (['=', '||=', '&&=', '??='].includes(operator)) return held;
    // In x += yield* ..., the old value is read first.
    const old = this.temporary(right, 'old', (name) => {
      this.edits.replaceAfter(left, operator, '=');
      this.edits.wrap(right, `(${name} = ${again}) ${operator.slice(0, -1)} (`, ')', 4);
    });
    return [...held, old];
  }

  private holdKeysIn({ left, right }: ES.ForInStatement): string {
    return this.temporary(right, 'iterator', (name) => {
      this.edits.replaceAfter(left, 'in', 'of');
      this.edits.wrap(right, `(${name} = ${RUNTIME}.keysIn((`, ')))', 2);
    });
  }

  private holdIterator(iterable: ES.Node): string {
    return this.temporary(iterable, 'iterator', (name) => {
      const call = iterable.type === 'CallExpression' && iterable.arguments.length === 0 ? iterable.callee : undefined;
      if (call?.type === 'MemberExpression' && !call.computed && call.object.type !== 'Super') {
        const view = (call.property as ES.Identifier).name;
        if (call.property.type === 'Identifier' && VIEWS.has(view)) {
          // A native iterator does not show its position, so the runtime makes one that does.
          this.edits.wrap(call.object, `${RUNTIME}.viewsOf(`, ')', 5);
        }
      }
      this.edits.wrap(iterable, `(${name} = ${RUNTIME}.iterate((`, ')))', 2);
    });
  }
}
