/** What `length` does not tell about the parameters of a function. */
import { parseExpressionAt } from 'acorn';
import type { Function as FunctionNode, Node, ObjectExpression, Property } from 'estree';
import { isFunction, lexicalNodes } from './instrument/syntax.js';

function expressionOf(text: string): Node | undefined {
  try {
    const options = { ecmaVersion: 'latest', allowSuperOutsideMethod: true, checkPrivateFields: false } as const;
    return parseExpressionAt(text, 0, options) as Node;
  } catch {
    return undefined;
  }
}

/** A method's text parses only inside an object, and that of a native or bound function not at all. */
function syntaxOf(code: object): FunctionNode | undefined {
  const text = Function.prototype.toString.call(code);
  const alone = expressionOf(text);
  if (alone && isFunction(alone)) return alone;
  const holder = expressionOf(`{${text}}`) as ObjectExpression | undefined;
  return (holder?.properties[0] as Property | undefined)?.value as FunctionNode | undefined;
}

/** Whether it could read a second argument, also by a default, by `...rest` or through `arguments`. */
export function mayTakeSecond(code: object): boolean {
  const node = syntaxOf(code);
  if (!node) return false;
  if (node.params.length > 1 || node.params[0]?.type === 'RestElement') return true;
  return [...lexicalNodes(node)].some((inner) => inner.type === 'Identifier' && inner.name === 'arguments');
}
