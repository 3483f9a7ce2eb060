/** What the commands print about rows. */
import { type Colors, count, printable, showParams } from '../report/text.js';
import { COUNTS, isUnfinished, measuresOf, observed, type SweepRow } from './row.js';
import { noteOf } from './tables.js';

export function rowLine(row: SweepRow, colors: Colors): string {
  const { analysis, properties = [], error, states } = row;
  const found =
    analysis === 'check'
      ? [...properties.map(({ name, verdict }) => `${name} ${verdict}`), count(states ?? 0, 'state')]
      : [...measuresOf(row).keys(), ...COUNTS[analysis]].map((name) => `${name} ${observed(row, name) ?? 'unknown'}`);
  const paint = error || row.unexpected?.length ? colors.red : colors.yellow;
  const note = printable(noteOf(row));
  return [
    colors.bold(printable(row.protocol)),
    showParams(row.params),
    !error && printable(found.join(', ')),
    note && paint(note),
  ]
    .filter(Boolean)
    .join('  ');
}

/** Counts the rows that need a look. */
export class Tally {
  rows = 0;
  failed = 0;
  stopped = 0;
  /** A run that did not finish contradicts an expectation only by a violation that it has shown. */
  unexpected = 0;

  add(row: SweepRow): void {
    this.rows++;
    if (row.error) this.failed++;
    else if (row.stopped) this.stopped++;
    const isShown = (name: string) => row.properties?.some((one) => one.name === name && one.verdict !== 'incomplete');
    if (row.unexpected?.some((name) => !isUnfinished(row) || isShown(name))) this.unexpected++;
  }

  toString(): string {
    const kinds = { failed: this.failed, 'stopped at a limit': this.stopped, 'not as expected': this.unexpected };
    const notable = Object.entries(kinds).flatMap(([kind, amount]) => (amount > 0 ? `${amount} ${kind}` : []));
    return [count(this.rows, 'run'), ...notable].join(', ');
  }
}
