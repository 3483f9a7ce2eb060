/**
 * Runs the manual. On each page, from the top, a `ts` block whose first line is `// NAME.ts` is saved under that name,
 * and each `$ bivalent ...` line of a `console` block is run by a shell in the same folder, which also has `examples`.
 * It must print what follows it, where a line `...` stands for any lines. If nothing follows, it only must not exit
 * with 2. `$ echo $?` shows the last exit code, and other commands are not run.
 */
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/package.js';
import { scratch } from '../support/protocols.js';

const read = (file) => readFileSync(packagePath(file), 'utf8');

const filesIn = (folder, suffix) =>
  readdirSync(packagePath(folder), { recursive: true })
    .filter((file) => file.endsWith(suffix))
    .map((file) => `${folder}/${file}`);

const PAGES = ['README.md', ...filesIn('docs', '.md')];
const tests = filesIn('test', '.test.ts').map(read).join('\n');
const hasOwnTest = (page) => tests.includes(`packagePath('${page}')`);

const BLOCK = /^```(\w*)\n(.*?)^```$/gms;

function shows(shown, printed) {
  const literal = (line) => `${line.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')}\n`;
  const pattern = shown.map((line) => (line.trim() === '...' ? '(?:.*\n)*?' : literal(line))).join('');
  return new RegExp(`^${pattern}$`).test(`${printed.join('\n')}\n`);
}

const linesOf = (text) => text.trimEnd().split(/ *\n/);

function runShell(command, cwd) {
  const env = { ...process.env, FORCE_COLOR: undefined, NODE: process.execPath, CLI: packagePath('dist/cli.js') };
  const script = `exec 2>&1; bivalent() { "$NODE" "$CLI" "$@"; }; ${command}`;
  return spawnSync('sh', ['-c', script], { cwd, env, encoding: 'utf8' });
}

function runSession(block, folder) {
  let status: number | null = null;
  for (const entry of block.replaceAll('\\\n', ' ').split(/^\$ /m).slice(1)) {
    const [line, ...shown] = linesOf(entry);
    const command = line.replace(/^npx /, '');
    if (command === 'echo $?') expect([`${status}`], line).toEqual(shown);
    if (!command.startsWith('bivalent ')) continue;
    const ran = runShell(command, folder);
    const printed = linesOf(ran.stdout);
    status = ran.status;
    if (shown.length === 0) expect([0, 1, 3], `${line}\n${ran.stdout}`).toContain(status);
    else if (!shows(shown, printed)) expect.soft(printed.join('\n'), line).toBe(shown.join('\n'));
  }
}

test('a line of dots skips any lines, and all others must match', () => {
  const printed = ['a (1)', 'b', '', 'c'];
  expect(shows(['a (1)', '  ...', 'c'], printed)).toBe(true);
  expect(shows(['...', 'a (1)', 'b', '...'], printed)).toBe(true);
  for (const shown of [
    ['a (1)', 'b'],
    ['b', '...'],
    ['a', '...'],
    ['...', 'c', 'b'],
  ]) {
    expect(shows(shown, printed)).toBe(false);
  }
});

const runnable = PAGES.filter((page) => !hasOwnTest(page) && read(page).includes('```console\n'));

test.each(runnable)('%s runs as printed', (page) => {
  const folder = mkdtempSync(join(scratch, 'page-'));
  cpSync(packagePath('examples'), join(folder, 'examples'), { recursive: true });
  for (const [, language, block] of read(page).matchAll(BLOCK)) {
    const name = /^\/\/ ([\w./-]+\.ts)\n/.exec(block)?.[1];
    if (language === 'console') runSession(block, folder);
    if (language !== 'ts' || !name) continue;
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), block);
  }
});

test('the page of commands names every flag', () => {
  const page = readFileSync(join(packagePath('docs'), 'commands.md'), 'utf8');
  const flags = filesIn('src/cli', '.ts').flatMap((file) => read(file).match(/(?<='(?:-\w, )?)--[a-z-]+/g) ?? []);
  expect(flags).toContain('--max-states');
  expect(flags.filter((flag) => !new RegExp(`${flag}[ \`]`).test(page))).toEqual([]);
});

test('the reference is that of the declarations, and has every export', async () => {
  const { status, stderr } = spawnSync('npx', ['tsx', 'scripts/reference.ts', '--check'], {
    cwd: packagePath(''),
    encoding: 'utf8',
  });
  expect([status, stderr]).toEqual([0, '']);
  const page = read('docs/reference.md');
  const names = Object.keys(await import('../../src/index.js'));
  expect(names.filter((name) => !new RegExp(`^- \`(class )?${name}\\b`, 'm').test(page))).toEqual([]);
});

test('every link between pages leads to a file', () => {
  const broken = PAGES.flatMap((page) =>
    Array.from(
      read(page)
        .replace(BLOCK, '')
        .replace(/`.*?`/g, '')
        .matchAll(/\]\(([^):#]+)(?:#[^)]*)?\)/g),
    )
      .filter(([, target]) => !existsSync(packagePath(join(dirname(page), target))))
      .map(([, target]) => `${page}: ${target}`),
  );
  expect(broken).toEqual([]);
});
