/** Rewrites what would otherwise go wrong in silence: comparing copies, catching refusals, and acting unseen. */
import type * as ES from 'estree';
import { protocolError } from '../../model/errors.js';
import type { Source } from '../../model/run.js';
import { IMMUTABLE_METHODS, NATIVE_METHODS } from '../natives.js';
import { type Habits, KERNEL, RUNTIME } from '../program.js';
import { watchCall } from './calls.js';
import type { Edits } from './edits.js';
import { lostTargetOf } from './lost-writes.js';
import {
  hasOptionalLink,
  isClass,
  isFunction,
  lexicalNodes,
  optionalLink,
  rangeOf,
  type Syntax,
  staticName,
} from './syntax.js';

const PRIMITIVE = /^(Literal|TemplateLiteral|(Unary|Binary|Update)Expression)$/;
const HAS_EFFECT = /^(Yield|Await|Assignment|Update)Expression$/;
const LATER = new Set(['setTimeout', 'setInterval', 'setImmediate', 'queueMicrotask', 'Promise']);
const RUN_LATER = 'run code later, which no step would see. Use a task, with spawn()';
const LISTING = new Set(['Object', 'Reflect', 'JSON', 'globalThis', 'global']);
const OUTSIDE = new Set(['process', 'require', 'Intl', 'Function', 'WeakRef', 'globalThis', 'global']);
const SIGNED = /^(is|atan2|pow|toLocaleString)$/;
const TAKES_IS = /[{,]\s*is\s*[,}:=]/;
const PURE_MODULE = /^(immutable|(node:)?(assert(\/strict)?|util))$/;
const IMPORTS_ASSERT = /(\bfrom |\()"(node:)?assert(\/strict)?"/;

/** Above those of temporaries, which must hold the values themselves. */
const LAYER = 7;

export class Guards {
  readonly habits: Habits = {};
  private readonly importsImmutable: boolean;

  constructor(
    private readonly syntax: Syntax,
    private readonly edits: Edits,
    /** None for code of the library's or the bundler's. */
    private readonly sourceOf: (node: ES.Node) => Source | undefined,
    private readonly addSite: (node: ES.Node) => number,
  ) {
    const imported = syntax.program.body.flatMap((node) =>
      node.type === 'ImportDeclaration' ? `${node.source.value}` : [],
    );
    const foreign = imported.filter((name) => name !== KERNEL);
    this.importsImmutable = foreign.includes('immutable') || syntax.code.includes('require("immutable")');
    if (foreign.some((name) => !name.includes('assert'))) this.habits.listsFields = true;
    if (IMPORTS_ASSERT.test(syntax.code)) this.habits.asserts = true;
    if (this.habits.asserts || foreign.some((name) => name !== 'immutable')) this.habits.seesSignOfZero = true;
    if (foreign.some((name) => !PURE_MODULE.test(name))) this.habits.reachesOut = true;
  }

  visit(node: ES.Node): void {
    const { type } = node;
    if (this.seesSignOfZero(node)) this.note('seesSignOfZero', node);
    if (isFunction(node)) this.entry(node);
    else if (type === 'BinaryExpression') this.comparison(node);
    else if (type === 'SwitchStatement') this.cases(node);
    else if (type === 'MemberExpression') this.member(node);
    else if (type === 'VariableDeclarator') this.destructuring(node);
    else if (type === 'AssignmentExpression') this.assignment(node);
    else if (type === 'TryStatement') this.attempt(node);
    else if (type === 'Identifier') this.global(node);
    else if (type === 'ImportExpression') this.onlyBeforeStart(node, RUN_LATER);
    else if (type === 'ForInStatement') this.note('listsFields', node);
    else if (this.inheritsFromAnything(node)) this.note('inherits', node);
    else if (type === 'NewExpression' && node.arguments.length > 0) {
      this.edits.wrap(node, `(${RUNTIME}.withDistinctKeys(`, '))');
    } else if (type === 'CallExpression') watchCall(node, this.syntax, this.edits, this.sourceOf, this.addSite);
    else if (type === 'YieldExpression' && !node.delegate) this.note('yieldsData', node);
  }

  private seesSignOfZero(node: ES.Node): boolean {
    if (node.type === 'MemberExpression') return SIGNED.test(staticName(node.property, node.computed) ?? '');
    if (node.type === 'Property') return SIGNED.test(staticName(node.key, node.computed) ?? '');
    if (node.type === 'Identifier') return /^(Float\d+Array|DataView)$/.test(node.name);
    if (node.type !== 'BinaryExpression' && node.type !== 'AssignmentExpression') return false;
    const { operator, left, right } = node;
    return right.type !== 'Literal' && (operator[0] === '/' || (operator.startsWith('**') && left.type !== 'Literal'));
  }

  private inheritsFromAnything(node: ES.Node): boolean {
    if (node.type === 'Property') return staticName(node.key, node.computed) === '__proto__';
    return isClass(node) && Boolean(node.superClass) && this.isInFunction(node);
  }

  private note(habit: keyof Habits, node: ES.Node): void {
    if (!this.habits[habit] && this.sourceOf(node)) this.habits[habit] = true;
  }

  private isInFunction(node: ES.Node): boolean {
    const parent = this.syntax.parentOf(node);
    return parent !== undefined && (isFunction(parent) || this.isInFunction(parent));
  }

  private onlyBeforeStart(node: ES.Node, what: string): void {
    this.edits.wrap(node, `(${RUNTIME}.beforeStart(${JSON.stringify(what)}), `, ')', -3);
  }

  private entry(node: ES.Function): void {
    const tooLate = `${RUNTIME}.isTooLate(${JSON.stringify(RUN_LATER)})`;
    const { body, async } = node;
    if (body.type === 'BlockStatement')
      this.edits.prepend(body, async ? `if (${tooLate}) return;` : `${RUNTIME}.enter();`);
    else this.edits.wrap(body, async ? `(${tooLate} || (` : `(${RUNTIME}.enter(), (`, '))', 10);
  }

  private assignment(node: ES.AssignmentExpression): void {
    const target = this.sourceOf(node) && lostTargetOf(node, this.syntax);
    if (target) this.edits.wrap(target, `${RUNTIME}.unlessCopy(`, ')');
  }

  private comparison(node: ES.BinaryExpression): void {
    const { left, right, operator } = node;
    const isGuarded =
      operator === 'instanceof'
        ? this.importsImmutable
        : /^[=!]==?$/.test(operator) && ![left, right].some((one) => this.isPrimitive(one));
    if (!isGuarded) return;
    this.edits.replaceAfter(left, operator, ',');
    if (operator.length === 3 && this.shortCut(node)) return;
    const test = operator === 'instanceof' ? 'instanceOf' : operator.length === 3 ? 'isSame' : 'isLooselySame';
    this.edits.wrap(node, `${operator[0] === '!' ? '!' : ''}${RUNTIME}.${test}(`, ')');
  }

  private isPrimitive(node: ES.Node): boolean {
    return PRIMITIVE.test(node.type) || (node.type === 'Identifier' && node.name === 'undefined');
  }

  /** In `a === b || equals(a, b)` the first test only saves time. The rest must have no effect, as it may not run. */
  private shortCut(node: ES.BinaryExpression): boolean {
    const operator = node.operator === '===' ? '||' : '&&';
    const chainAround = (inner: ES.Node) => {
      const parent = this.syntax.parentOf(inner);
      return parent.type === 'LogicalExpression' && parent.operator === operator ? parent : undefined;
    };
    const first = chainAround(node);
    const rest: ES.LogicalExpression[] = [];
    let inner: ES.Node = first?.right === node ? first : node;
    for (let link = chainAround(inner); link?.left === inner; link = chainAround(inner)) {
      rest.push(link);
      inner = link;
    }
    if (rest.length === 0) return false;
    const operands = rest.flatMap(({ right }) => [right, ...lexicalNodes(right)]);
    const between = this.syntax.code.slice(rangeOf(node)[1], rangeOf(rest[0].right)[0]);
    if (between.includes(')') || operands.some(({ type }) => HAS_EFFECT.test(type))) return false;
    this.edits.wrap(node, `${RUNTIME}.shortCut(${operator === '||'}, `, '');
    this.edits.replaceAfter(node, operator, ', () =>');
    this.edits.wrap(inner, '', ')', -2);
    return true;
  }

  private cases(node: ES.SwitchStatement): void {
    const tests = node.cases.flatMap(({ test }) => (test && !this.isPrimitive(test) ? test : []));
    if (tests.length === 0 || this.isPrimitive(node.discriminant)) return;
    const subject = `${RUNTIME}d${rangeOf(node)[0]}`;
    this.edits.wrap(node, `{ let ${subject}; `, ' }');
    this.edits.wrap(node.discriminant, `${subject} = (`, ')', LAYER);
    for (const test of tests) this.edits.wrap(test, `${RUNTIME}.caseOf(${subject}, (`, '))', LAYER);
  }

  private mayHaveStandIn(name: string | undefined): boolean {
    return name === undefined || NATIVE_METHODS.has(name) || (this.importsImmutable && IMMUTABLE_METHODS.has(name));
  }

  private isWritten(node: ES.Node): boolean {
    const parent = this.syntax.parentOf(node);
    switch (parent.type) {
      case 'AssignmentExpression':
      case 'AssignmentPattern':
      case 'ForInStatement':
      case 'ForOfStatement':
        return parent.left === node;
      case 'UnaryExpression':
        return parent.operator === 'delete';
      case 'Property':
        return parent.value === node && this.syntax.parentOf(parent).type === 'ObjectPattern';
      case 'ChainExpression':
        return this.isWritten(parent);
      default:
        return /^(UpdateExpression|ArrayPattern|RestElement)$/.test(parent.type);
    }
  }

  private member(node: ES.MemberExpression): void {
    const name = staticName(node.property, node.computed);
    if (name === 'create' || name === 'setPrototypeOf' || name === '__proto__') this.note('inherits', node);
    if (name === 'assert' && node.object.type === 'Identifier' && node.object.name === 'console')
      this.note('asserts', node);
    if (!this.mayHaveStandIn(name) || this.isWritten(node)) return;
    const parent = this.syntax.parentOf(node);
    const { object } = node;
    if (parent.type !== 'CallExpression' || parent.callee !== node) {
      const isInChain = hasOptionalLink(node) && parent.type !== 'ChainExpression';
      if (name === undefined || isInChain || /^(TaggedTemplate|New)Expression$/.test(parent.type)) return;
      this.edits.wrap(node, `(${RUNTIME}.standInFor(`, '))', 1);
    } else if (object.type === 'Super') {
      if (!parent.optional) this.edits.wrap(node, `${RUNTIME}.standInFor(`, ').bind(this)', 1);
    } else {
      const link = node.optional ? undefined : optionalLink(object);
      // An optional call keeps its receiver only as it is written.
      const marked = link?.type === 'MemberExpression';
      if (marked) this.edits.wrap(link.object, `${RUNTIME}.link((`, '))', LAYER - 1);
      const dot = !link ? '' : node.computed ? '?.' : '?';
      this.edits.wrap(object, `${RUNTIME}.${marked ? 'linked' : 'receiverFor'}((`, `))${dot}`, LAYER);
    }
  }

  /** As in `const { is } = Object`. */
  private destructuring({ id, init }: ES.VariableDeclarator): void {
    const takes = (one: ES.Property | ES.RestElement) =>
      one.type === 'Property' && /^is$|qual$/.test(staticName(one.key, one.computed) ?? '');
    if (init && id.type === 'ObjectPattern' && id.properties.some(takes))
      this.edits.wrap(init, `${RUNTIME}.receiverFor((`, '))', LAYER);
  }

  private isPassedOn(node: ES.Node): boolean {
    const parent = this.syntax.parentOf(node);
    if ('callee' in parent) return parent.callee !== node;
    if (parent.type === 'Property') return !parent.shorthand;
    if (parent.type === 'VariableDeclarator') return parent.id.type !== 'ObjectPattern';
    return /^(Assignment(Expression|Pattern)|ArrayExpression|ReturnStatement)$/.test(parent.type);
  }

  private attempt({ block, handler, finalizer }: ES.TryStatement): void {
    for (const part of handler && finalizer ? [block, handler.body] : [block]) {
      this.edits.wrap(part, '{ try ', ` catch (${RUNTIME}e) { ${RUNTIME}.rethrow(${RUNTIME}e); } }`, -1);
    }
  }

  private global(node: ES.Identifier): void {
    if (!this.syntax.isGlobal(node)) return;
    const parent = this.syntax.parentOf(node);
    if (node.name === 'eval' && parent.type === 'CallExpression' && parent.callee === node) {
      throw protocolError('A protocol cannot use eval, which hides its variables.', this.sourceOf(node));
    }
    // It may be on its way to a pattern that is no declaration, as in `(({ is }) => ...)(Object)`.
    if (node.name === 'Object' && this.isPassedOn(node) && TAKES_IS.test(this.syntax.code))
      this.edits.wrap(node, `${RUNTIME}.receiverFor(`, ')', LAYER);
    if (LISTING.has(node.name)) this.note('listsFields', node);
    if (OUTSIDE.has(node.name)) this.note('reachesOut', node);
    if (LATER.has(node.name) && /^(Call|New|Member)Expression$/.test(parent.type))
      this.onlyBeforeStart(node, RUN_LATER);
    let target: ES.Node = node;
    for (let up = parent; up.type === 'MemberExpression' && up.object === target; up = this.syntax.parentOf(up))
      target = up;
    if (target !== node && this.isWritten(target) && !/^global(This)?$/.test(node.name)) {
      this.onlyBeforeStart(node, `change ${node.name}. Processes share only what shared() declares`);
    }
  }
}
