/** Writes docs/reference.md from the declarations that the build emits. With `--check` it only compares. */
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { packagePath } from '../src/package.js';

interface Declared {
  readonly name: string;
  readonly file: string;
  readonly isType: boolean;
  readonly signature: string;
  readonly sentence: string;
}

const DECLARATION =
  /^(?:\/\*\*((?:(?!\*\/).)*)\*\/\n)?export (?:declare )?(?:abstract )?(function|const|class|interface|type) (\w+)([^\n]*(?:\n[ }\])][^\n]*)*)/gms;
const FORWARDING = /^export (?:type )?(\*|\{[^}]*\})(?: from '([^']*)\.js')?;/gm;
const IMPORT = /^import (?:type )?(\{[^}]*\}) from '([^']*)\.js';/gm;
const WIDEST = 200;

/** The first section whose pattern fits a file has its exports. */
const SECTIONS: readonly (readonly [title: string, files: RegExp])[] = [
  ['Messages', /messages|channels|bags/],
  ['Failure detectors', /detectors|emulation/],
  [
    'Implementations and histories',
    /history|monitor|observed|implementation|workloads|measures|overlapping|sharing|contended/,
  ],
  ['Faults', /faults|transformations/],
  ['Object types', /objects\/|object-type|cells|waiting/],
  ['Calls of the checker, and their results', /api\/|analyze|batch|report|explore|load|model\/(run|errors)/],
  ['Protocols and processes', /./],
];

/** Its head, and what follows only if that is short. */
function signatureOf(kind: string, name: string, rest: string): string {
  const whole = `${name}${rest}`
    .replace(/\/\*\*.*?\*\//gs, '')
    .replace(/import\("[^"]*"\)\.|\breadonly /g, '')
    .replace(/\s+/g, ' ')
    .replace(/;( \}|$)/g, '$1');
  const text = kind === 'function' || kind === 'const' ? whole : `${kind} ${whole}`;
  if (text.length <= WIDEST) return text;
  let depth = 0;
  for (const { 0: mark, index } of text.matchAll(/=>|[<>(){}]|[:=]/g)) {
    if (depth === 0 && '{:='.includes(mark)) return text.slice(0, index).trimEnd() + (kind === 'function' ? '' : ' …');
    if (mark !== '=>') depth += '<({'.includes(mark) ? 1 : '>)}'.includes(mark) ? -1 : 0;
  }
  return text;
}

function sentenceOf(comment = ''): string {
  const [paragraph] = comment
    .replace(/^ *\* ?/gm, '')
    .trim()
    .split(/\n\s*\n|\n(?=@|- )/);
  return paragraph.replace(/\{@link (\w+)\}/g, '`$1`').replace(/\s+/g, ' ');
}

function exportsOf(file: string): Declared[] {
  const text = readFileSync(`${file}.d.ts`, 'utf8');
  const picked = (names: string, path: string) =>
    exportsOf(join(dirname(file), path)).filter(({ name }) => names === '*' || names.split(/\W+/).includes(name));
  const own = Array.from(text.matchAll(DECLARATION), ([, comment, kind, name, rest]) => ({
    name,
    file: file.slice(packagePath('dist').length),
    isType: kind === 'type' || kind === 'interface',
    signature: signatureOf(kind, name, rest),
    sentence: sentenceOf(comment),
  }));
  const forwarded = [...text.matchAll(FORWARDING)].flatMap(([, names, path]) => {
    if (path) return picked(names, path);
    const wanted = names.split(/\W+/);
    const sources = [...text.matchAll(IMPORT)].filter(([, all]) =>
      all.split(/\W+/).some((one) => one && wanted.includes(one)),
    );
    return sources.flatMap(([, , from]) => picked(names, from));
  });
  return [...own, ...forwarded];
}

const all = [
  ...new Map(
    exportsOf(packagePath('dist/index'))
      .toReversed()
      .map((one) => [`${one.name} ${one.isType}`, one]),
  ).values(),
];
const silent = all
  .filter(({ sentence }) => !sentence || sentence.startsWith('@'))
  .map(({ name, file }) => `${name} in src${file}.ts`);
if (silent.length > 0) throw new Error(`These exports have no comment:\n${silent.join('\n')}`);

const sections = SECTIONS.map(([title], k) => {
  const own = all.filter(({ file }) => SECTIONS.findIndex(([, files]) => files.test(file)) === k);
  own.sort((a, b) => Number(a.isType) - Number(b.isType) || a.name.localeCompare(b.name, 'en'));
  return `## ${title}\n\n${own.map(({ signature, sentence }) => `- \`${signature.replaceAll('`', "'")}\`\\\n  ${sentence}`).join('\n')}`;
});
const page = `# Reference

Every export of \`bivalent\`, with its types last in each section. A long type is left out: your editor has it. This page is
written by \`npm run reference\`.

${[sections[6], ...sections.slice(0, 6).toReversed().slice(1), sections[5]].join('\n\n')}
`;

const path = packagePath('docs/reference.md');
if (!process.argv.includes('--check')) writeFileSync(path, page);
else if (readFileSync(path, 'utf8') !== page)
  throw new Error('docs/reference.md is out of date. Run: npm run reference');
