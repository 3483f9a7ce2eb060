/** Small changes to the code of a protocol's processes. Each drops, swaps or weakens one step or test. */
import type * as ES from 'estree';
import type { Source } from '../model/run.js';
import type { Bundle } from './bundle.js';
import { childrenOf, encloses, isFunction, lexicalNodes, rangeOf, Syntax } from './instrument/syntax.js';

export interface Mutant {
  readonly source: Source;
  /** In words. */
  readonly change: string;
  readonly bundle: Bundle;
}

type Edit = readonly [at: ES.Node, change: string, from: number, to: number, text: string];

/** These tell the checker what to look at, and are no part of an algorithm. */
const HARNESS = /^(label|expose|completed|cut|decide|runAny|runScript)\d*$/;
const JUMP = /^(Return|Break|Continue|Throw)Statement$/;
const QUOTED = 60;

function* descendantsOf(node: ES.Node): Generator<ES.Node> {
  yield node;
  for (const child of childrenOf(node)) yield* descendantsOf(child);
}

function isStep(node: ES.Node): boolean {
  if (node.type !== 'YieldExpression') return false;
  const callee = node.argument?.type === 'CallExpression' ? node.argument.callee : undefined;
  return !(callee?.type === 'Identifier' && HARNESS.test(callee.name));
}

const callsHarness = (node: ES.Node) =>
  [...lexicalNodes(node)].some((one) => one.type === 'YieldExpression' && !isStep(one));

class Mutator {
  constructor(private readonly syntax: Syntax) {}

  *editsIn(node: ES.Node, process?: ES.Node): Generator<Edit> {
    const code = process ?? (isFunction(node) && node.generator ? node : undefined);
    if (code) yield* this.editsOf(node, code);
    for (const child of childrenOf(node)) yield* this.editsIn(child, code);
  }

  private *editsOf(node: ES.Node, code: ES.Node): Generator<Edit> {
    if (node.type === 'ExpressionStatement' && isStep(node.expression)) {
      yield [node, `drop ${this.quote(node)}`, ...rangeOf(node), ';'];
    } else if (node.type === 'BlockStatement') {
      for (const [k, second] of node.body.entries()) if (k > 0) yield* this.swap(node.body[k - 1], second);
    } else if (node.type === 'IfStatement' || node.type === 'ConditionalExpression') {
      if (!callsHarness(node.consequent) || [...lexicalNodes(node.consequent)].some(isStep))
        yield* this.weaken(node.test, code, [true, false]);
    } else if (node.type === 'WhileStatement' || node.type === 'DoWhileStatement') {
      yield* this.weaken(node.test, code, [false]);
    } else if (
      node.type === 'CallExpression' &&
      node.callee.type === 'Identifier' &&
      /^until\d*$/.test(node.callee.name)
    ) {
      const [condition] = node.arguments;
      if (condition) yield [node, `do not wait for ${this.quote(condition)}`, ...rangeOf(condition), '() => true'];
    }
  }

  /** The test still takes its steps. */
  private *weaken(test: ES.Node, code: ES.Node, answers: readonly boolean[]): Generator<Edit> {
    if (!this.varies(test, code)) return;
    for (const answer of answers)
      yield [test, `take ${this.quote(test)} to be ${answer}`, ...rangeOf(test), `((${this.textOf(test)}), ${answer})`];
    if (test.type !== 'LogicalExpression' || test.operator === '??') return;
    for (const operand of [test.left, test.right]) yield* this.weaken(operand, code, [test.operator === '&&']);
  }

  /** A test of params alone picks a variant. */
  private varies(test: ES.Node, code: ES.Node): boolean {
    return [...descendantsOf(test)].some(
      (node) => isStep(node) || this.syntax.variableOf(node)?.identifiers.some((name) => encloses(code, name)),
    );
  }

  private *swap(first: ES.Node, second: ES.Node): Generator<Edit> {
    const [one, other] = [first, second].map((statement) => [...lexicalNodes(statement)]);
    const canMove = (nodes: ES.Node[]) => nodes.some(isStep) && !nodes.some(({ type }) => JUMP.test(type));
    if (!canMove(one) || !canMove(other) || callsHarness(first) || callsHarness(second)) return;
    const isSetByFirst = (node: ES.Node) =>
      this.syntax
        .variableOf(node)
        ?.references.some((use) => use.isWrite() && encloses(first, use.identifier as ES.Node));
    if ([...descendantsOf(second)].some(isSetByFirst)) return;
    const change = `swap ${this.quote(first)} with ${this.quote(second)}`;
    const between = this.syntax.code.slice(rangeOf(first)[1], rangeOf(second)[0]);
    yield [first, change, rangeOf(first)[0], rangeOf(second)[1], this.textOf(second) + between + this.textOf(first)];
  }

  private textOf(node: ES.Node): string {
    return this.syntax.code.slice(...rangeOf(node));
  }

  private quote(node: ES.Node): string {
    const text = this.textOf(node)
      .replace(/\s+/g, ' ')
      .replace(/yield\* |;$/g, '');
    return `\`${text.length > QUOTED ? `${text.slice(0, QUOTED - 1)}…` : text}\``;
  }
}

/** In the order of the code. The library is left as it is. */
export function mutantsOf(bundle: Bundle): Mutant[] {
  const syntax = new Syntax(bundle.code);
  const edits = [...new Mutator(syntax).editsIn(syntax.program)].sort((a, b) => a[2] - b[2]);
  return edits.flatMap(([at, change, from, to, text]) => {
    const { line, column } = (at.loc as ES.SourceLocation).start;
    const { source } = bundle.origin(line, column);
    const code = bundle.code.slice(0, from) + text + bundle.code.slice(to);
    return source ? { source, change, bundle: { ...bundle, code } } : [];
  });
}
