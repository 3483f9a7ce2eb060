/** Rows as a table, in CSV and in Markdown. */
import { printable, showSource } from '../report/text.js';
import { COUNTS, measuresOf, observed, type SweepRow } from './row.js';

export type Cell = string | number | undefined;

/** The first line is the heading. */
export type Table = readonly (readonly Cell[])[];

type Column = readonly [heading: string, cell: (row: SweepRow) => unknown];

function optionsOf({ request: { inputs, symmetry, por, max, until } }: SweepRow): string {
  const flags = [inputs && `inputs ${JSON.stringify(inputs)}`, max && `max ${max}`, until && `until ${until}`];
  return [...flags, symmetry === false && 'no symmetry', por === false && 'no por'].filter(Boolean).join(', ');
}

/** What went wrong with a run, or came out otherwise than expected. */
export function noteOf(row: SweepRow): string {
  const { error, stopped, expected = {}, unexpected = [] } = row;
  if (error) return `error: ${error.source ? `${showSource(error.source)}: ` : ''}${error.message}`;
  const misses = unexpected.map(
    (name) => `${name} is ${observed(row, name) ?? 'absent'}, expected ${name in expected ? expected[name] : 'holds'}`,
  );
  const phase = stopped?.phase && stopped.phase !== 'search' ? ` in the ${stopped.phase} phase` : '';
  return [...misses, ...(stopped ? [`stopped${phase}: ${stopped.message}`] : [])].join('; ');
}

export function tableOf(rows: readonly SweepRow[]): Table {
  const all = (namesIn: (row: SweepRow) => readonly string[]) => [...new Set(rows.flatMap(namesIn))];
  const field = (name: string): Column => [name, (row) => row[name as keyof SweepRow]];
  const param = (name: string): Column => [name, ({ params }) => (Object.hasOwn(params, name) ? params[name] : '')];
  const verdict = (name: string): Column => [name, (row) => row.properties?.find((one) => one.name === name)?.verdict];
  const columns: Column[] = [
    ...(rows.some(({ analysis }) => analysis !== 'check') ? [field('analysis')] : []),
    ...all(({ params }) => Object.keys(params)).map(param),
    ['options', optionsOf],
    ...all(({ properties = [] }) => properties.map(({ name }) => name)).map(verdict),
    ...all((row) => [...measuresOf(row).keys()]).map((name): Column => [name, (row) => observed(row, name)]),
    ...all(({ analysis }) => COUNTS[analysis] ?? []).map(field),
    ['seconds', ({ timings }) => timings.seconds],
    ['parts', ({ timings }) => timings.parts?.length],
    ['note', noteOf],
    field('version'),
    ['source', ({ sourceHash }) => `sha256:${sourceHash.slice(0, 8)}`],
  ];
  const cellOf = (value: unknown): Cell => (typeof value === 'number' ? value : String(value ?? '') || undefined);
  const used = [
    field('protocol'),
    ...columns.filter(([, cell]) => rows.some((row) => cellOf(cell(row)) !== undefined)),
  ];
  return [used.map(([heading]) => heading), ...rows.map((row) => used.map(([, cell]) => cellOf(cell(row))))];
}

/** What begins a formula, also where a spreadsheet splits at semicolons, or reads full-width forms. */
const FORMULA = /(^|;)(?=[\s"]*[=+\-@＝＋－＠])/g;

function csvCell(cell: Cell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  const text = printable(cell).replace(FORMULA, "$1'");
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function csvOf(table: Table): string {
  return table.map((line) => `${line.map(csvCell).join(',')}\n`).join('');
}

function markdownCell(cell: Cell): string {
  return printable(String(cell ?? '')).replace(/[\\|`*_[\]<>&~$]/g, '\\$&');
}

export function markdownOf([heading, ...body]: Table): string {
  const lineOf = (cells: readonly Cell[]) => `| ${cells.map(markdownCell).join(' | ')} |\n`;
  const rule = heading.map((_, column) => (body.some((line) => typeof line[column] === 'string') ? '---' : '---:'));
  return `${lineOf(heading)}|${rule.join('|')}|\n${body.map(lineOf).join('')}`;
}
