import { expect, onTestFailed, test } from 'vitest';
import { expectKeysToDecideSteps, fileFor } from '../reference/hidden-state.js';
import { withSteps } from '../reference/hiding-places.js';
import { randomSource, seeds } from '../reference/random.js';
import { randomBody } from '../reference/random-program.js';

test.each([
  [
    'a variable that two tasks update',
    'let x = 0; function* add() { x += (PAUSE, 1); } yield* parallel([add, add]); return x;',
    [1],
  ],
  [
    'an update that may be lost',
    'let x = 0; function* add() { PAUSE; x += (PAUSE, 1); } yield* parallel([add, add]); return x;',
    [1, 2],
  ],
  [
    'an atomic update',
    'let x = 0; function* add() { PAUSE; yield* atomically(function* () { yield* bit(); x += (BIT, 1); }); } yield* parallel([add, add]); return x;',
    [2],
  ],
  [
    'a variable that only another task reads',
    "let x = 0; const task = yield* spawn('t', function* () { PAUSE; return x; }); x = 1 + BIT; yield* until(() => task.done); return task.result;",
    [0, 1, 2],
  ],
  [
    'one variable or two',
    'const make = () => { let n = 0; return function* () { PAUSE; return ++n; }; }; const f = make(); return Math.max(...(yield* parallel([f, BIT ? f : make()])));',
    [1, 2],
  ],
  [
    'the condition of a wait',
    "let x = 0; const wanted = 1 + BIT; yield* spawn('t', function* () { PAUSE; x = 1; PAUSE; x = 2; }); yield* until(() => x >= wanted); return x;",
    [1, 2],
  ],
  ['the result of a task that has ended', 'const [a] = yield* parallel([bit, pause]); return a;', [0, 1]],
  [
    'what the loser of a race has done',
    'let x = 0; yield* race([function* () { x = 1 + BIT; PAUSE; x = 3; }, pause]); PAUSE; return x;',
    [0, 1, 2, 3],
  ],
  ['the locals of an object', '(yield* keeper.locals()).v = BIT; PAUSE; return (yield* keeper.locals()).v;', [0, 1]],
  [
    'an alias of those locals',
    'const o = BIT ? yield* keeper.locals() : (yield* keeper.locals(), { v: 0 }); PAUSE; o.v = 1; return (yield* keeper.locals()).v;',
    [0, 1],
  ],
])('state that hides in %s is kept, and merges', async (_, body, values) => {
  const file = fileFor(withSteps(body));
  const expected = { outputs: values.map((value) => `[${value}]`), finished: true, merged: true };
  expect(await expectKeysToDecideSteps(file, { copies: 2000, limit: 2000 })).toEqual(expected);
  expect(await expectKeysToDecideSteps(file, { copies: 2, limit: 2000, spin: true })).toEqual(expected);
});

test.each(seeds(25))('a random program with tasks keeps all of its state (seed %i)', async (seed) => {
  const body = randomBody(randomSource(seed), true);
  onTestFailed(() => console.error(body));
  await expectKeysToDecideSteps(fileFor(body), { copies: 4, limit: 150 });
});
