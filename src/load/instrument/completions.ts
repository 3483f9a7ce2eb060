/** While a `finally` block runs, the language remembers what is to follow it. This copies that into a temporary. */
import type * as ES from 'estree';
import { RUNTIME } from '../program.js';
import type { Edits } from './edits.js';
import { childrenOf, isClass, isFunction, rangeOf } from './syntax.js';

type Jump = ES.ReturnStatement | ES.BreakStatement | ES.ContinueStatement;

/** Whether `jump`, which lies inside `node`, goes no further than the end of it. */
function endsIn(node: ES.Node, jump: Jump): boolean {
  if (jump.type === 'ReturnStatement') return false;
  if (jump.label) return node.type === 'LabeledStatement' && node.label.name === jump.label.name;
  if (node.type === 'SwitchStatement') return jump.type === 'BreakStatement';
  return /^(While|DoWhile|For|ForIn|ForOf)Statement$/.test(node.type);
}

function jumpsOutOf(node: ES.Node): Jump[] {
  if (node.type === 'ReturnStatement' || node.type === 'BreakStatement' || node.type === 'ContinueStatement') {
    return [node];
  }
  if (isFunction(node)) return [];
  return childrenOf(node)
    .flatMap(jumpsOutOf)
    .filter((jump) => !endsIn(node, jump));
}

function finalizersIn(node: ES.Node): ES.Node[] {
  if (isFunction(node) || isClass(node)) return [];
  const own = node.type === 'TryStatement' && node.finalizer ? [node.finalizer] : [];
  return [...own, ...childrenOf(node).flatMap(finalizersIn)];
}

/** Records each way into the `finally` block in `name`, but a call of the generator's `return`, which the runtime sees. */
export function recordCompletion(edits: Edits, { block, handler }: ES.TryStatement, name: string): void {
  const error = `${RUNTIME}e`;
  const parts = [block, handler ?? []].flat();
  edits.wrap(block, `{ try { ${handler ? 'try ' : ''}`, '');
  edits.wrap(handler ?? block, '', ` ${name} = 0; } catch (${error}) { throw (${name} = ['throw', ${error}])[1]; } }`);
  for (const jump of parts.flatMap(jumpsOutOf)) {
    if (jump.type === 'ReturnStatement' && jump.argument) edits.wrap(jump.argument, `(${name} = [(`, ')])[0]', 6);
    else edits.wrap(jump, `{ ${name} = ${rangeOf(jump)[0]}; `, ' }');
  }
  // An inner finally block may begin a jump of its own and cancel it, after which the first one goes on.
  for (const finalizer of parts.flatMap(finalizersIn)) {
    edits.wrap(finalizer, `{ const ${RUNTIME}s = ${name}; `, ` ${name} = ${RUNTIME}s; }`);
  }
}
