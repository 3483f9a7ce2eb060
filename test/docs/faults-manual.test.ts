import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkInstance } from '../../src/analyze/check/check.js';
import { compile } from '../../src/load/compile.js';
import { packagePath } from '../../src/package.js';
import { scratch, verdictsOf } from '../support/protocols.js';

const page = readFileSync(packagePath('docs/faults.md'), 'utf8');

/** Each example file, with the table of verdicts that follows it. */
const examples = Array.from(page.matchAll(/```ts\n\/\/ (\S+)\n([^`]*)```\n\n((?:\|.*\n)+)/g), (match) =>
  match.slice(1),
);

const cellsOf = (row) =>
  row
    .replaceAll('`', '')
    .split('|')
    .slice(1, -1)
    .map((cell) => cell.trim());

test('every example of the page is run', () => expect(examples.length).toBe(page.split('```ts').length - 1));

test.each(examples)('%s gives the verdicts of its table', async (name, source, table) => {
  writeFileSync(join(scratch, name), source);
  const program = await compile(join(scratch, name));
  const [[, ...properties], , ...rows] = table.trimEnd().split('\n').map(cellsOf);
  for (const [command, ...verdicts] of rows) {
    const [, file, param, value] = /^bivalent check (\S+) -p (\w+)=(\S+)$/.exec(command) ?? [];
    expect(file).toBe(name);
    const found = verdictsOf(await checkInstance({ program, params: { [param]: value } }, { properties, workers: 1 }));
    expect(Object.values(found), command).toEqual(verdicts);
  }
});
