/** What the `where` and `expect` of an experiment are given, and the filter that `where` stands for. */
import { isPromise } from 'node:util/types';
import { createContext, Script } from 'node:vm';
import type { AnyNode } from 'acorn';
import { unknownName, usageError } from '../model/errors.js';
import { type ParamType, readAs } from '../model/params.js';
import { require } from '../package.js';
import type { Entry, GridPoint } from './experiment.js';

export type ParamTypes = Readonly<Record<string, ParamType | null>>;

/** The values as the protocol gets them. A misspelt param would make a filter false everywhere, so it is an error. */
export function typedPoint(point: GridPoint, types: ParamTypes = {}): GridPoint {
  const typed = Object.entries(point).map(([name, given]) => {
    const type = Object.hasOwn(types, name) && types[name];
    return [name, type ? readAs(name, type, given) : given === 'inf' ? Number.POSITIVE_INFINITY : given];
  });
  return new Proxy(Object.fromEntries(typed), {
    get(params, name) {
      if (typeof name === 'symbol' || Object.hasOwn(params, name)) return params[name];
      throw usageError(unknownName('param of the grid', name, Object.keys(params)));
    },
  });
}

const ORDERS = ['<', '<=', '>', '>='];
const isOrder = (node: AnyNode) => node.type === 'BinaryExpression' && ORDERS.includes(node.operator);

/** Refuses what reads as a condition in mathematics, and means something else in JavaScript. */
function assertCondition(node: AnyNode, text: string): void {
  const quote = ({ start, end }: AnyNode) => text.slice(start, end);
  if (node.type === 'AssignmentExpression' && node.operator === '=') {
    throw usageError(`${quote(node)} is an assignment. Write ${quote(node.left)} === ${quote(node.right)}.`);
  }
  if (node.type === 'SequenceExpression') throw usageError(`Join the conditions of ${quote(node)} with &&.`);
  if (node.type === 'BinaryExpression' && isOrder(node) && isOrder(node.left)) {
    throw usageError(`${quote(node)} compares a boolean. Write two comparisons, joined with &&.`);
  }
  if (node.type === 'LogicalExpression') for (const side of [node.left, node.right]) assertCondition(side, text);
  if (node.type === 'UnaryExpression') assertCondition(node.argument, text);
}

function parse(text: string): AnyNode {
  const { parseExpressionAt }: typeof import('acorn') = require('acorn');
  return parseExpressionAt(text, 0, {
    ecmaVersion: 'latest',
    allowImportExportEverywhere: true,
    checkPrivateFields: false,
  });
}

function conditionOf(where: NonNullable<Entry['where']>): (params: GridPoint) => unknown {
  const text = String(where);
  if (typeof where === 'string') {
    assertCondition(parse(text), text);
    const [script, context] = [new Script(`(${where}\n)`), createContext()];
    return (params) => script.runInContext(Object.assign(context, params));
  }
  const node = /^(\([^()]*\)|[\w$]+)\s*=>(?!\s*\{)/.test(text) ? parse(text) : undefined;
  if (node?.type === 'ArrowFunctionExpression' && node.body.type !== 'SequenceExpression') {
    assertCondition(node.body, text);
  }
  return where;
}

export function filterPoints<Point extends GridPoint>(
  points: readonly Point[],
  where: Entry['where'],
  types: ParamTypes | undefined,
): readonly Point[] {
  if (where === undefined) return points;
  const condition = conditionOf(where);
  const answers = points.map((point) => condition(typedPoint(point, types)));
  if (answers.some((answer) => typeof answer === 'function' || isPromise(answer))) {
    throw usageError('It must give true or false, as in t < n, and not a function or a promise.');
  }
  if (answers.every((answer) => answer === undefined)) throw usageError('It returns nothing. Return true or false.');
  return points.filter((_, index) => answers[index]);
}
