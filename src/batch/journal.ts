/** A file of rows, one a line. Rows are appended as they finish, and of two with the same key the later counts. */
import { existsSync, statSync } from 'node:fs';
import { readTextFile } from '../load/text-file.js';
import { usageError } from '../model/errors.js';
import { appendToFile, replaceFile } from './files.js';
import { idOf, type SweepRow, sortRows } from './row.js';

/** A quicker run is cheaper to repeat than to flush. */
const DURABLE_FROM_SECONDS = 1;

function parse(line: string): SweepRow | undefined {
  try {
    return JSON.parse(line) ?? {};
  } catch {
    return undefined;
  }
}

function isRow({ format, id, protocol, sourceHash, params, request, limits, timings }: SweepRow): boolean {
  const texts = [id, protocol, sourceHash].every((field) => typeof field === 'string');
  return format === 1 && texts && [params, request?.params, limits, timings].every((field) => field instanceof Object);
}

/** It may be cut within a character. */
const unendedLine = (text: string) => [[text.lastIndexOf('\n') + 1, text.length] as const];

/** A last line that a kill or a loss of power cut short is left out. Any other damage is an error. */
export function readRows<Row extends SweepRow>(path: string): Row[] {
  const lines = existsSync(path) ? readTextFile(path, unendedLine).trimEnd().split('\n') : [];
  return lines.flatMap((line, index) => {
    const row = parse(line);
    // On Windows, release 0.1.0 made its ids from names with backslashes.
    if (row && isRow(row)) return (row.version === '0.1.0' ? { ...row, id: idOf(row) } : row) as Row;
    const torn = !row && index === lines.length - 1 && (line.startsWith('{') || line.startsWith('\0'));
    if (torn || line.trim() === '') return [];
    const newer = row && typeof row.format === 'number' && row.format > 1;
    throw usageError(
      newer
        ? `${path}:${index + 1} has format ${row.format}, which needs a newer Bivalent.`
        : `${path}:${index + 1} is not a row of a sweep. Remove that line, or use another folder.`,
    );
  });
}

const lineOf = (row: SweepRow) => `${JSON.stringify(row)}\n`;

export class Journal<Row extends SweepRow> {
  readonly rows = new Map<string, Row>();
  private changed = false;
  /** Whether the file is whole lines of UTF-8, to which more can be added. */
  private appendable: boolean;

  /** With no path, the rows are only kept in memory. */
  constructor(
    private readonly path: string | undefined,
    private readonly keyOf: (row: Row) => string,
  ) {
    const stored = path ? readRows<Row>(path) : [];
    for (const row of stored) this.rows.set(keyOf(row), row);
    const bytes = stored.reduce((total, row) => total + Buffer.byteLength(lineOf(row)), 0);
    this.appendable = !path || (statSync(path, { throwIfNoEntry: false })?.size ?? 0) === bytes;
    const sorted = sortRows(this.rows.values());
    this.changed = !this.appendable || stored.some((row, index) => row !== sorted[index]);
  }

  put(row: Row): void {
    const key = this.keyOf(row);
    const [line, earlier] = [lineOf(row), this.rows.get(key)];
    if (earlier && lineOf(earlier) === line) return;
    if (!this.appendable) this.compact();
    if (this.path) appendToFile(this.path, line, row.timings.seconds >= DURABLE_FROM_SECONDS);
    this.rows.set(key, row);
    this.changed = true;
  }

  /** The line stays in the file until it is compacted. */
  drop(row: Row): void {
    this.rows.delete(this.keyOf(row));
    this.changed = true;
  }

  /** Leaves one line for each key, in order. */
  compact(): void {
    if (this.path && this.changed) replaceFile(this.path, sortRows(this.rows.values()).map(lineOf));
    this.changed = false;
    this.appendable = true;
  }
}
