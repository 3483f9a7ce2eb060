import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../src/package.js';

/** Each may import from those before it. The loader serves the API to protocols, so it alone may name that too. */
const LAYERS = [
  'package',
  'model',
  'objects',
  'library',
  'load',
  'explore',
  'analyze',
  'report',
  'batch',
  'api',
  'cli',
];
const SERVED = ['authoring', 'kernel'];

const filesIn = (folder) =>
  readdirSync(packagePath(folder), { recursive: true }).filter((file) => file.endsWith('.ts'));

function importsOf(folder, file) {
  const text = readFileSync(packagePath(`${folder}/${file}`), 'utf8');
  return Array.from(text.matchAll(/^(?:import|export) (type )?[^;]*?from '(\.[^']*)\.js';/gm), ([, isType, path]) => ({
    isType: Boolean(isType),
    to: `${join(dirname(file), path)}.ts`,
  }));
}

const topOf = (file) => file.split(/[/.]/)[0];

test('imports between the folders of src run one way', () => {
  const wrong = filesIn('src')
    .filter((file) => LAYERS.includes(topOf(file)))
    .flatMap((file) =>
      importsOf('src', file)
        .filter(({ to }) => !LAYERS.slice(0, LAYERS.indexOf(topOf(file)) + 1).includes(topOf(to)))
        .filter(({ to }) => !(topOf(file) === 'load' && SERVED.includes(topOf(to))))
        .map(({ to }) => `${file} imports ${to}`),
    );
  expect(wrong).toEqual([]);
});

test.each(['src', 'protocols'])('no file of %s needs itself in order to load', (folder) => {
  const sound = new Set();
  const visit = (file, path) => {
    expect(path).not.toContain(file);
    if (sound.has(file)) return;
    for (const { to, isType } of importsOf(folder, file)) if (!isType) visit(to, [...path, file]);
    sound.add(file);
  };
  for (const file of filesIn(folder)) visit(file, []);
});

test("no entry of the catalog takes another family's parts", () => {
  const isForeign = (file, to) => to.includes('/parts/') && topOf(to) !== topOf(file);
  expect(
    filesIn('protocols').filter((file) => importsOf('protocols', file).some(({ to }) => isForeign(file, to))),
  ).toEqual([]);
});
