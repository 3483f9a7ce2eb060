import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { check, consensusNumber, synthesize } from '../../src/index.js';
import { parseJson } from '../../src/load/json.js';
import { readTextFile } from '../../src/load/text-file.js';
import { assertWritablePath } from '../../src/load/writable.js';
import { unknownName } from '../../src/model/errors.js';
import { resolveParams } from '../../src/model/params.js';
import { example, scratch } from '../support/protocols.js';

function saved(text, encoding = 'latin1') {
  const path = join(scratch, 'saved.ts');
  writeFileSync(path, text, encoding);
  return path;
}

const at = (line, message) =>
  expect.objectContaining({ message: expect.stringContaining(message), source: expect.objectContaining({ line }) });

test.each([
  ["// Gödel\r\nconst word = 'ö';", 2],
  ["const url = 'http://ö';", 1],
  ['const t = `\n/* ö */`;', 2],
  ['/* ö */\n\nconst ö = 1;', 3],
])('a byte of a code page is an error with its line in %j', (text, line) => {
  expect(() => readTextFile(saved(text))).toThrow(at(line, 'not valid UTF-8'));
});

test('it does no harm in a comment, and a real replacement character is text like any other', () => {
  expect(readTextFile(saved('// Gödel\nconst n: number = 1; /* ö */'))).toContain('const n: number = 1;');
  expect(readTextFile(saved("'\ufffd'", 'utf8'))).toBe("'\ufffd'");
  expect(() => readTextFile(saved("\ufeff\n'\ud800'", 'utf16le'))).toThrow(at(2, 'not valid UTF-16LE'));
});

test('JSON takes comments and trailing commas', () => {
  expect(parseJson('// a\n{ "a": [1, /* b */ 2,], "b": "//,}", }', 'f')).toEqual({ a: [1, 2], b: '//,}' });
});

test.each([
  ['{\n"a": 1\n"b": 2}', 3, 'a comma is missing'],
  ["{\n'a': 1}", 2, 'double quotes'],
  ['{\n"a": [1\n\n', 2, '] is missing'],
  ['{"a": Infinity}', 1, 'write "inf"'],
])('the mistake in %j has its line and cause', (text, line, cause) => {
  expect(() => parseJson(text, 'f')).toThrow(at(line, cause));
});

test.each([
  ...['a, b', ' a ,b, ', '[a, b]', '["a","b"]', "['a', 'b']"].map((text) => [['x'], text, ['a', 'b']]),
  [['x'], [' a'], [' a']],
  [[1], '[0, 1]', [0, 1]],
  [true, 'False', false],
  [Number.POSITIVE_INFINITY, 'Infinity', Number.POSITIVE_INFINITY],
])('a param like %j reads %j', (fallback, given, value) => {
  expect(resolveParams({ p: fallback }, { p: given })[0].value).toEqual(value);
});

test('a name is suggested only if it is close, however many there are', () => {
  const many = ['task', 'crashes', 'sequentiallyConsistent', ...Array.from({ length: 40 }, (_, k) => `other${k}`)];
  for (const far of ['restarts', 'quiescentlyConsistent', 'as', 'tick']) {
    for (const known of [many, many.slice(0, 3)]) expect(unknownName('name', far, known)).not.toContain('Did you mean');
  }
  for (const near of ['tsak', 'Task', 'tasks']) expect(unknownName('name', near, many)).toContain('mean "task"?');
  expect(unknownName('param', 'k', ['n', 't'])).toContain('Choose from: n, t');
});

test('a bad path is refused before any search, and a good one is left untouched', async () => {
  const inFile = join(saved(''), 'out.ts');
  const onProgress = () => expect.unreachable();
  const problem = { objects: ['register'], processes: 2, steps: 1 };
  const refusal = { code: 'usage', message: `Cannot write ${inFile}: a part of its path is a file.` };
  await expect(check(example('test-and-set'), { checkpoint: inFile, onProgress })).rejects.toMatchObject(refusal);
  await expect(consensusNumber('queue', { witness: inFile, onProgress })).rejects.toMatchObject(refusal);
  await expect(synthesize({ ...problem, out: inFile, onProgress })).rejects.toMatchObject(refusal);
  expect(() => assertWritablePath(scratch)).toThrow('That is a folder');
  expect(() => assertWritablePath(join(scratch, 'new/a'))).toThrow('There is no folder');
  if (existsSync('/dev/null')) expect(() => assertWritablePath('/dev/null')).toThrow('not an ordinary file');
  assertWritablePath(join(scratch, 'new/a'), { makesFolders: true });
  expect(readdirSync(scratch)).toEqual(['saved.ts']);
});
