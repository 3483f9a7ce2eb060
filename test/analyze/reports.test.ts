import { expect, test } from 'vitest';
import { formatCheck } from '../../src/report/text/check.js';
import { checkFile, editedReport, reportedFile } from '../support/protocols.js';

test('a choice as an initial value points to initialStates, which finds the start that goes wrong', async () => {
  await expect(checkFile(reportedFile('any-start'))).rejects.toThrow('initialStates');
  const edits = { 'x: register(choose([0, 1, 2]))': 'x: objectType({ ...register(0), initialStates: [0, 1, 2] })' };
  const { properties } = await checkFile(editedReport('any-start', edits));
  expect(properties[0].counterexample.objects).toEqual({ x: 2 });
});

test('a queue that claims a slot before it fills it is shown to answer null', async () => {
  expect(formatCheck(await checkFile(reportedFile('claimed-slot-queue')))).toMatch(
    /✗ linearizable.*q\.dequeue\(\) → null/s,
  );
});
