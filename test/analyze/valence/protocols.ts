/** Small protocols whose valences can be worked out on paper. */
import { protocolFile } from '../../support/protocols.js';

export function consensusFile(objects, body, fields = 'processes: 2') {
  return protocolFile(`export default protocol({}, (_, shared) => {
  const o = shared({ ${objects} });
  return { task: consensus([0, 1]), ${fields}, *process(me) { const { input } = me; ${body} } };
});`);
}

/** Safe for any number of processes, but the losers wait for the winner. */
export const waitForWinner = (fields = 'processes: 3') =>
  consensusFile(
    'race: testAndSet(), result: register(null)',
    `if ((yield* o.race.testAndSet()) === 0) { yield* o.result.write(input); return input; }
     for (;;) { const value = yield* o.result.read(); if (value !== null) return value; }`,
    fields,
  );

/** A process proposes only once it has gone undisturbed, so two can keep each other from it for ever. */
export const backOff = (fields = 'processes: 2') =>
  consensusFile(
    'turn: register(null), agree: consensusObject()',
    `do yield* o.turn.write(input); while ((yield* o.turn.read()) !== input);
     return yield* o.agree.propose(input);`,
    fields,
  );

/** The same with rounds that are counted, up to `limit`. */
export const countedBackOff = (limit) =>
  consensusFile(
    'turn: register(null), agree: consensusObject()',
    `for (let round = 0; ; round++) {
       if (round === ${limit}) yield* cut('rounds');
       yield* o.turn.write(input);
       if ((yield* o.turn.read()) === input) return yield* o.agree.propose(input);
     }`,
  );
