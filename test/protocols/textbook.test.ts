import { expect, test } from 'vitest';
import { packagePath } from '../../src/package.js';
import { checkFile, checkSource, verdictsOf } from '../support/protocols.js';

/** For each vector of answers, whether some run on the inputs 0, 1, 0 ends with it. */
async function answersOf(variant) {
  const result = await checkSource(`
    import commitAdopt from ${JSON.stringify(packagePath('protocols/textbook/commit-adopt.ts'))};
    const one = ['commit0', 'commit1', 'adopt0', 'adopt1'];
    const all = one.flatMap((a) => one.flatMap((b) => one.map((c) => [a, b, c].join('-'))));
    const reached = (name) => ({ processes }) => processes.map(({ output }) => output?.join('')).join('-') === name;
    export default protocol({}, (_, shared) => ({
      processes: 3,
      inputs: [[0, 1, 0]],
      sometimes: Object.fromEntries(all.map((name) => [name, reached(name)])),
      process: specOf(commitAdopt, { variant: '${variant}' }, shared).process,
    }));`);
  return verdictsOf(result);
}

test('the lean commit-adopt gives exactly the answers of the printed one', async () => {
  const printed = await answersOf('printed');
  expect(printed).toMatchObject({ 'commit0-adopt0-adopt0': 'holds', 'commit0-adopt1-adopt0': 'violated' });
  expect(await answersOf('lean')).toEqual(printed);
});

test.each(['1,13', '1,,2', '11', '0', 'p'])('the adversary %s is refused for two processes', async (adversary) => {
  const refused = checkFile('textbook/adversary-round', { params: { n: 2, adversary } });
  await expect(refused).rejects.toThrow('A set is distinct digits from 1 to 2.');
});
