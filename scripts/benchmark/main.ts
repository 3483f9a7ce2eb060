/**
 * Runs Bivalent beside its peers, turn by turn, and prints the medians. Arguments keep only the cases whose names begin
 * with them.
 */
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { markdownOf } from '../../src/batch/tables.js';
import { showCount } from '../../src/model/show.js';
import { FIRST_RELEASE, HEAPS, PEERS, REDUCTIONS, RELEASES, SIZES, suiteAgainst } from './cases.js';
import type { Contender, Search } from './contenders.js';
import { geometricMean, median } from './measure.js';

/** A figure of one run, which may compare it with that of its case's first contender in the same round. */
type Column = readonly [
  heading: string,
  figure: (run: Search, first: Search) => number,
  show: (figure: number) => string,
];

const fixed = (figure: number) => figure.toFixed(2);
const ratio = (heading: string, of: (run: Search) => number): Column => [
  heading,
  (run, first) => of(run) / of(first),
  fixed,
];
const speed = ({ states, seconds }: Search) => states / seconds;

const STATES: Column = ['States', ({ states }) => states, showCount];
const TIME: Column = ['Time', ({ seconds }) => seconds, (seconds) => `${fixed(seconds)} s`];
const MEMORY: Column = ['Peak memory', ({ megabytes }) => megabytes, (megabytes) => `${Math.round(megabytes)} MB`];
const BYTES: Column = [
  'Bytes a state',
  ({ megabytes, states }) => (2 ** 20 * megabytes) / states,
  (bytes) => bytes.toFixed(1),
];
const SPEED: Column = ['States a second', speed, showCount];
const TIME_RATIO = ratio('Time ratio', ({ seconds }) => seconds);

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: 'string', default: '3' }, against: { type: 'string', default: FIRST_RELEASE } },
});
const runs = Number(values.runs);

interface Table {
  readonly cases: Record<string, Contender[]>;
  /** What all runs of a case must agree on. */
  readonly equal?: 'states' | 'verdicts' | 'outcomes';
  readonly columns: readonly Column[];
  /** Set if all cases have the same contenders, so that these can be summed up. */
  readonly isUniform?: true;
}

const TABLES: readonly Table[] = [
  {
    cases: suiteAgainst(values.against),
    equal: 'outcomes',
    columns: [STATES, TIME, SPEED, TIME_RATIO],
    isUniform: true,
  },
  {
    cases: PEERS,
    equal: 'states',
    columns: [STATES, TIME, MEMORY, TIME_RATIO, ratio('Memory ratio', ({ megabytes }) => megabytes)],
  },
  {
    cases: REDUCTIONS,
    equal: 'verdicts',
    columns: [STATES, TIME, ['Times fewer states', (run, first) => first.states / run.states, fixed], TIME_RATIO],
  },
  { cases: HEAPS, columns: [STATES, TIME, ratio('State ratio', ({ states }) => states), TIME_RATIO] },
  { cases: RELEASES, equal: 'verdicts', columns: [STATES, TIME, SPEED, ratio('Speed ratio', speed)] },
  {
    cases: SIZES,
    equal: 'verdicts',
    columns: [STATES, TIME, MEMORY, BYTES, SPEED, ratio('Speed ratio', speed)],
  },
];

const isChosen = (name: string) =>
  positionals.length === 0 ? !name.startsWith('huge') : positionals.some((prefix) => name.startsWith(prefix));

interface Row {
  readonly name: string;
  readonly contender: string;
  readonly figures: readonly number[];
}

function rowsOf(name: string, { cases, equal, columns }: Table, scratch: string): Row[] {
  console.error(`Running ${name}`);
  const prepared = cases[name].map((contender) => contender.prepare(scratch));
  const rounds = Array.from({ length: runs }, () => prepared.map((run) => run()));
  return cases[name].map((contender, k) => {
    for (const round of rounds.filter((runs) => !runs[k].stopped && !rounds[0][0].stopped))
      if (equal) assert.equal(round[k][equal], rounds[0][0][equal], `${contender.name} has other ${equal} for ${name}`);
    const figures = columns.map(([, figure]) => median(rounds.map((round) => figure(round[k], round[0]))));
    return { name, contender: contender.name, figures };
  });
}

function summariesOf(rows: readonly Row[]): Row[] {
  const contenders = [...new Set(rows.map(({ contender }) => contender))];
  return Object.entries({ 'Geometric mean': geometricMean, Median: median }).flatMap(([name, average]) =>
    contenders.map((contender) => {
      const own = rows.filter((row) => row.contender === contender);
      return { name, contender, figures: own[0].figures.map((_, k) => average(own.map(({ figures }) => figures[k]))) };
    }),
  );
}

function show(rows: readonly Row[], { columns }: Table): string {
  const lines = rows.map(({ name, contender, figures }, k) => [
    name === rows[k - 1]?.name ? '' : name,
    contender,
    ...columns.map(([, , showFigure], column) => showFigure(figures[column])),
  ]);
  return markdownOf([['Case', 'Run', ...columns.map(([heading]) => heading)], ...lines]);
}

console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.version}, median of ${runs} runs\n`);
const scratch = mkdtempSync(join(tmpdir(), 'bivalent-benchmark-'));
try {
  for (const table of TABLES) {
    const rows = Object.keys(table.cases)
      .filter(isChosen)
      .flatMap((name) => rowsOf(name, table, scratch));
    if (rows.length > 0) console.log(show(table.isUniform ? [...rows, ...summariesOf(rows)] : rows, table));
  }
} finally {
  rmSync(scratch, { recursive: true });
}
