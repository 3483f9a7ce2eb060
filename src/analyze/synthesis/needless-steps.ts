/**
 * Steps that a correct protocol with the fewest calls cannot have. Each rule removes a call so that every run of the
 * shorter protocol, with the call put back at a chosen moment, is a run of the longer one with the same decisions.
 */
import type { Forest, Move, ObjectTable, Premise } from './problem.js';

/** Whether the call can leave each of these states as it is, always with the same response. */
function isPredictable(rows: readonly (readonly [state: number, moves: readonly Move[]])[]): boolean {
  const allows = ([state, moves]: (typeof rows)[number], response: number) =>
    moves.some((move) => move[0] === state && move[1] === response);
  return rows.length === 0 || rows[0][1].some(([, response]) => rows.every((row) => allows(row, response)));
}

/** Such as a read that comes first: the adversary can let it happen before anything else. */
function learnsNothingAtStart({ moves }: ObjectTable, call: number): boolean {
  return isPredictable(moves.map((rows) => [0, rows[0][call]]));
}

/** Such as a read after a write: the adversary can let it follow at once. */
function learnsNothingAfter({ moves }: ObjectTable, first: number, response: number, second: number): boolean {
  return isPredictable(
    moves.flatMap((rows) =>
      rows.flatMap((row) =>
        row[first]
          // No call of a run within the bound finds a state that has no row.
          .filter(([state, got]) => got === response && state < rows.length)
          .map(([state]) => [state, rows[state][second]] as const),
      ),
    ),
  );
}

/** Such as a write before a write: the adversary can delay the first until just before the second. */
function isOverwritten({ moves, responses }: ObjectTable, first: number, second: number): boolean {
  const includes = (all: readonly Move[], [state, response]: Move) =>
    all.some((move) => move[0] === state && move[1] === response);
  const hides = (rows: (typeof moves)[number], row: (typeof rows)[number]) =>
    row[first].some(
      ([state]) => state >= rows.length || row[second].every((move) => includes(rows[state][second], move)),
    );
  return responses[first] === 1 && moves.every((rows) => rows.every((row) => hides(rows, row)));
}

/** The pairs of actions that are needless at a node and at its child for `response`. */
function* needlessPairs(forest: Forest): Generator<[first: number, response: number, second: number]> {
  const { outputs } = forest.problem;
  for (const [index, first] of forest.choices.entries()) {
    // Such as a write before the decision: the adversary can delay it until all others have decided.
    if (first.responses === 1) for (let value = 0; value < outputs; value++) yield [outputs + index, 0, value];
    const table = forest.table(first.object);
    for (const [other, second] of forest.choices.entries()) {
      if (second.object !== first.object) continue;
      const overwritten = isOverwritten(table, first.invocation, second.invocation);
      for (let response = 0; response < first.responses; response++) {
        if (overwritten || learnsNothingAfter(table, first.invocation, response, second.invocation)) {
          yield [outputs + index, response, outputs + other];
        }
      }
    }
  }
}

/** Sets of actions that never occur together in a correct protocol with the fewest calls. */
export function* needlessSteps(forest: Forest): Generator<Premise[]> {
  const pairs = [...needlessPairs(forest)];
  for (const [node, { depth, children }] of forest.nodes.entries()) {
    if (children.length === 0) break;
    for (const [index, { object, invocation }] of depth === 0 ? forest.choices.entries() : []) {
      if (learnsNothingAtStart(forest.table(object), invocation)) yield [[node, forest.problem.outputs + index]];
    }
    for (const [first, response, second] of pairs) {
      const child = children[response];
      if (second >= forest.actions(child)) continue;
      yield [
        [node, first],
        [child, second],
      ];
    }
  }
}
