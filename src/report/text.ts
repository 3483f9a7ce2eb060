/** What the text reports share. */
import picocolors from 'picocolors';
import type { Failure, Invocation, Json, Source } from '../model/run.js';
import { showCount, showJson } from '../model/show.js';

export interface TextOptions {
  /** Whether to use terminal colours. Off by default. */
  readonly color?: boolean;
  /** The number of columns to fit a trace into. */
  readonly width?: number;
}

export type Colors = ReturnType<typeof picocolors.createColors>;

export function colorsFor({ color = false }: TextOptions): Colors {
  return picocolors.createColors(color);
}

/** Keeps a protocol's text from moving the cursor or breaking a line. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

export function count(amount: number, noun: string, plural = `${noun}s`): string {
  return `${showCount(amount)} ${amount === 1 ? noun : plural}`;
}

export function showFailure({ message, source }: Failure): string {
  return `assert fails${source ? ` at ${showSource(source)}` : ''}${message ? `: ${message}` : ''}`;
}

export function showSource(source: Source | undefined): string {
  return source ? printable(`${source.file}:${source.line}`) : '';
}

export function showCall({ object, operation, args }: Invocation): string {
  return `${object}.${operation}(${args.map(showJson).join(', ')})`;
}

export function showAnswer(answer: string | undefined): string {
  return answer === undefined ? '' : ` → ${answer}`;
}

export function showParams(params: Record<string, Json>): string {
  return printable(
    Object.entries(params)
      .map(([name, value]) => `${name}=${value}`)
      .join(' '),
  );
}

/** Lines whose columns are aligned. */
export function table(rows: readonly (readonly string[])[]): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths = (cells[0] ?? []).map((_, column) => Math.max(...cells.map((row) => row[column].length)));
  return cells.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]))
      .join('  ')
      .trimEnd(),
  );
}

/** Breaks `text` into lines of at most `width`, at spaces where it can. */
export function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  let rest = text;
  while (rest.length > width) {
    const space = rest.lastIndexOf(' ', width);
    const end = space > 0 ? space : width;
    lines.push(rest.slice(0, end));
    rest = rest.slice(end).trimStart();
  }
  return [...lines, rest];
}
