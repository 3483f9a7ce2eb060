import { expect, test } from 'vitest';
import { packagePath } from '../../src/package.js';
import { checkSource, verdictsOf } from '../support/protocols.js';

const PARTS = `import * as parts from ${JSON.stringify(packagePath('protocols/parts/adopt-commit.ts'))};`;

test.each([
  ['adoptCommitObject()', 'anonymous: true', 'violated'],
  ['collectAdoptCommit(3)', 'anonymous: false', 'holds'],
  ['anonymousAdoptCommit([null, 1])', 'anonymous: true', 'holds'],
])('%s solves adopt-commit, also with null as a value', async (object, fields, split) => {
  const result = await checkSource(`${PARTS}
    export default protocol({}, (_, shared) => {
      const { x } = shared({ x: parts.${object} });
      return { processes: 3, ${fields}, task: parts.adoptCommit([null, 1]), progress: ['wait-free'],
        inputs: [[null, null, null], [null, 1, 1]],
        sometimes: { split: ({ processes }) => new Set(processes.filter((p) => p.done).map((p) => p.output[1])).size > 1 },
        *process({ input }) { return yield* x.propose(input); } };
    });`);
  const holds = { validity: 'holds', coherence: 'holds', convergence: 'holds', 'wait-free': 'holds' };
  expect(verdictsOf(result)).toEqual({ ...holds, split });
});

test.each([
  ["['commit', input]", 'coherence'],
  ["['adopt', input]", 'convergence'],
  ["['commit', 7]", 'validity'],
])('answering %s breaks only %s', async (answer, broken) => {
  const result = await checkSource(`${PARTS}
    export default protocol({}, () => ({ processes: 2, task: parts.adoptCommit([0, 1]),
      *process({ input }) { return ${answer}; } }));`);
  expect(result.properties.filter(({ verdict }) => verdict !== 'holds').map(({ name }) => name)).toEqual([broken]);
});
