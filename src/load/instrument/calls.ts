/** Watches what becomes of the results of calls, since a helper or a send without `yield*` does nothing. */
import type * as ES from 'estree';
import { protocolError } from '../../model/errors.js';
import type { Source } from '../../model/run.js';
import { RUNTIME, type Use } from '../program.js';
import type { Edits } from './edits.js';
import { hasOptionalLink, isFunction, type Syntax, staticName } from './syntax.js';

/** The methods of arrays that would never run a generator which their callback returns. */
const RUNS_NO_GENERATOR = /^(forEach|some|every|filter|find(Last)?(Index)?)$/;

function methodOf(node: ES.Node): string | undefined {
  const callee = node.type === 'CallExpression' ? node.callee : undefined;
  return callee?.type === 'MemberExpression' ? staticName(callee.property, callee.computed) : undefined;
}

function isGenerator(node: ES.Node | undefined, syntax: Syntax): boolean {
  const named = node?.type === 'Identifier' ? syntax.lookUp(node.name, node)?.defs[0] : undefined;
  const code: ES.Node | undefined = named?.type === 'FunctionName' ? named.node : node;
  return code !== undefined && isFunction(code) && code.generator === true;
}

/** The call to which `node` is the answer of a callback, if it is. */
function askerOf(node: ES.Node, syntax: Syntax): ES.CallExpression | undefined {
  const parent = syntax.parentOf(node);
  const asker = parent.type === 'ArrowFunctionExpression' ? syntax.parentOf(parent) : undefined;
  return asker?.type === 'CallExpression' && asker.callee !== parent ? asker : undefined;
}

function isDropped(node: ES.Node, syntax: Syntax): boolean {
  const asker = askerOf(node, syntax);
  if (asker) return methodOf(asker) === 'forEach';
  return syntax.parentOf(node).type === 'ExpressionStatement';
}

/** Whether the value may get to a `yield*` by ways that the syntax does not show, and rightly be passed over there. */
function mayBeSpare(node: ES.Node, syntax: Syntax): boolean {
  const asker = askerOf(node, syntax);
  if (asker) {
    const name = asker.callee.type === 'Identifier' ? asker.callee.name : (methodOf(asker) ?? '');
    return !(/^until\d*$/.test(name) || (name === 'map' && isDropped(asker, syntax)));
  }
  const parent = syntax.parentOf(node);
  if (parent.type === 'LogicalExpression' || parent.type === 'SequenceExpression') return !isDropped(parent, syntax);
  if (parent.type === 'ConditionalExpression') return parent.test !== node && !isDropped(parent, syntax);
  if (parent.type === 'VariableDeclarator') return usesOf(node, syntax).some((use) => mayBeSpare(use, syntax));
  if (parent.type === 'ReturnStatement') {
    let owner: ES.Node = parent;
    while (!isFunction(owner)) owner = syntax.parentOf(owner);
    return !owner.generator;
  }
  return /^(ArrowFunctionExpression|Assignment(Expression|Pattern)|PropertyDefinition)$/.test(parent.type);
}

/** Where a variable that is declared with this value is used. */
function usesOf(node: ES.Node, syntax: Syntax): ES.Node[] {
  const parent = syntax.parentOf(node);
  if (parent.type !== 'VariableDeclarator' || parent.id.type !== 'Identifier') return [];
  const uses = syntax.lookUp(parent.id.name, parent)?.references.map(({ identifier }) => identifier as ES.Node) ?? [];
  return uses.filter((use) => syntax.parentOf(use).type !== 'VariableDeclarator');
}

/** Whether the value is negated, or has a field read that no generator has. */
function isData(node: ES.Node, syntax: Syntax): boolean {
  const parent = syntax.parentOf(node);
  if (parent.type === 'UnaryExpression') return parent.operator === '!';
  const field =
    parent.type === 'MemberExpression' && parent.object === node && staticName(parent.property, parent.computed);
  return typeof field === 'string' && !/^(next|return|throw)$/.test(field);
}

/** Whether the value goes to a `yield*`, or to code that may rightly pick among several and drop the others. */
function isHandedOn(node: ES.Node, syntax: Syntax): boolean {
  const parent = syntax.parentOf(node);
  switch (parent.type) {
    case 'ConditionalExpression':
      return parent.test !== node && isHandedOn(parent, syntax);
    case 'CallExpression':
      return parent.callee !== node;
    case 'VariableDeclarator':
      return usesOf(node, syntax).some((use) => isHandedOn(use, syntax));
    default:
      return /^(YieldExpression|ArrayExpression|Property)$/.test(parent.type);
  }
}

export function watchCall(
  call: ES.CallExpression,
  syntax: Syntax,
  edits: Edits,
  sourceOf: (node: ES.Node) => Source | undefined,
  addSite: (node: ES.Node) => number,
): void {
  const parent = syntax.parentOf(call);
  // A link of an optional chain cannot be taken out of it.
  const node = parent.type === 'ChainExpression' ? parent : hasOptionalLink(call) ? undefined : call;
  if (!node || call.callee.type === 'Super' || syntax.parentOf(node).type === 'YieldExpression') return;
  const method = methodOf(call) ?? '';
  const dropped = isDropped(node, syntax);
  if ((RUNS_NO_GENERATOR.test(method) || (dropped && method === 'map')) && isGenerator(call.arguments[0], syntax)) {
    throw protocolError(`${method}() does not run a generator. Write a for loop, with yield* in it.`, sourceOf(call));
  }
  if (dropped) edits.wrap(node, `${RUNTIME}.discard(`, ')', 9);
  else if (!isHandedOn(node, syntax)) {
    const asData = [node, ...usesOf(node, syntax)].some((use) => isData(use, syntax));
    const use: Use = asData ? 'data' : mayBeSpare(node, syntax) ? 'unknown' : 'steps';
    edits.wrap(node, `${RUNTIME}.made(`, `, ${addSite(node)}, '${use}')`, -4);
  }
}
