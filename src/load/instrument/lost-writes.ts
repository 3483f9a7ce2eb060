/** Finds `const last = yield* tail.read(); last.next = node;` where `last` is never used again. That changes only a copy. */
import type * as ES from 'estree';
import { isFunction, rangeOf, type Syntax, staticName } from './syntax.js';

function isRead(node: ES.Node | null | undefined): boolean {
  const callee = node?.type === 'YieldExpression' && node.argument?.type === 'CallExpression' && node.argument.callee;
  return !!callee && callee.type === 'MemberExpression' && staticName(callee.property, callee.computed) === 'read';
}

/** The variable whose field `assignment` sets, if nothing can see that. */
export function lostTargetOf(assignment: ES.AssignmentExpression, syntax: Syntax): ES.Node | undefined {
  const target = assignment.left.type === 'MemberExpression' ? assignment.left.object : undefined;
  const variable = target?.type === 'Identifier' ? syntax.variableOf(target) : undefined;
  const declarator = variable?.defs[0]?.node as ES.Node | undefined;
  if (!variable || declarator?.type !== 'VariableDeclarator' || declarator.id.type !== 'Identifier') return undefined;
  if (!isRead(declarator.init)) return undefined;
  const block = syntax.parentOf(syntax.parentOf(declarator));
  const runsOnce = (node: ES.Node | undefined): boolean =>
    node === block ||
    (node !== undefined &&
      !isFunction(node) &&
      !/^(While|DoWhile|For)/.test(node.type) &&
      runsOnce(syntax.parentOf(node)));
  const isHarmless = (use: ES.Node) => {
    const parent = syntax.parentOf(use);
    const isMethod = (syntax.parentOf(parent) as ES.CallExpression).callee === parent;
    const keepsToItself = parent.type === 'BinaryExpression' || (parent.type === 'MemberExpression' && !isMethod);
    return keepsToItself && rangeOf(use)[1] <= rangeOf(assignment)[1] && runsOnce(use);
  };
  const uses = variable.references.filter(({ init }) => !init).map(({ identifier }) => identifier as ES.Node);
  return uses.every(isHarmless) ? target : undefined;
}
