/** Results go to standard output. Progress goes to standard error, and only if that is a terminal. */

import type { WriteStream } from 'node:tty';
import type { SearchProgress } from '../explore/limits.js';
import { BivalentError } from '../model/errors.js';
import { showCount } from '../model/show.js';
import { count, type TextOptions } from '../report/text.js';
import { interruption } from './interruption.js';
import { write } from './output.js';

export function textOptions(stream: WriteStream = process.stdout): TextOptions {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const color = !NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== '0' : Boolean(stream.isTTY) && TERM !== 'dumb');
  return { color, width: stream.columns || undefined };
}

export function print(text: string): void {
  write(`${text}\n`);
}

export function printResult<Result>(
  result: Result,
  json: boolean | undefined,
  format: (result: Result, options: TextOptions) => string,
): void {
  print(json ? JSON.stringify(result, null, 2) : format(result, textOptions()));
}

/** Prints what `call` gives. If only saving a file has failed, the result is printed all the same. */
export async function printing<Result>(
  call: Promise<Result>,
  json: boolean | undefined,
  format: (result: Result, options: TextOptions) => string,
): Promise<Result> {
  const result = await call.catch((error) => {
    if (error instanceof BivalentError && error.result) printResult(error.result as Result, json, format);
    throw error;
  });
  printResult(result, json, format);
  return result;
}

const QUIET_MS = 300;
const REFRESH_MS = 100;

/** One line that is rewritten in place. */
export class StatusLine {
  private readonly started = performance.now();
  private due = this.started + QUIET_MS;
  private shown = false;

  get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  show(text: string): void {
    const { stderr, env } = process;
    if (!stderr.isTTY || env.TERM === 'dumb' || performance.now() < this.due) return;
    this.due = performance.now() + REFRESH_MS;
    this.shown = true;
    stderr.write(`\r${text.slice(0, (stderr.columns || 80) - 1)}\x1b[K`);
  }

  clear(): void {
    if (this.shown) process.stderr.write('\r\x1b[K');
    this.shown = false;
  }
}

function progressText({ states, depth, frontier }: SearchProgress, seconds: number): string {
  const rate = showCount(states / seconds);
  const megabytes = Math.round(process.memoryUsage.rss() / 2 ** 20);
  return `${count(states, 'state')}, ${showCount(frontier)} to expand, depth ${depth}, ${rate}/s, ${megabytes} MB, ${seconds.toFixed(1)} s`;
}

/** Runs a long call with a live status line. An interruption ends it cleanly. */
export async function withStatus<Result>(
  run: (signal: AbortSignal, status: StatusLine) => Promise<Result>,
): Promise<Result> {
  const status = new StatusLine();
  try {
    return await run(interruption(), status);
  } finally {
    status.clear();
  }
}

/** Runs a search with its progress in the status line. */
export function withProgress<Result>(
  run: (hooks: { signal: AbortSignal; onProgress: (progress: SearchProgress) => void }) => Promise<Result>,
): Promise<Result> {
  return withStatus((signal, status) =>
    run({ signal, onProgress: (now) => status.show(progressText(now, status.seconds)) }),
  );
}
