/** Standard output, and what becomes of the command when something cannot be written. */
import { fstatSync, writeFileSync } from 'node:fs';
import { cannotWrite } from '../load/writable.js';
import { EXIT } from './exit-codes.js';

const STDOUT = 1;
/** The reader has left, or the terminal has. */
const CLOSED = ['EPIPE', 'ECONNRESET', 'EIO'];

const lost = new AbortController();
let failed = false;

/** Aborts once standard output takes no more. */
export const outputLost: AbortSignal = lost.signal;

/** Says that a write has failed. The command goes on, so that its other results are kept, and then exits with 2. */
export function reportWriteError(what: string, error: unknown): void {
  failed = true;
  console.error(`error: ${cannotWrite(what, error).message}`);
}

function lose(error: NodeJS.ErrnoException, text: string): void {
  const closed = CLOSED.includes(error.code ?? '');
  if (!closed && !outputLost.aborted) reportWriteError('the output', error);
  // A long search must not be lost to a full disk.
  if (failed) process.stderr.write(text);
  lost.abort();
}

export function write(text: string): void {
  try {
    // Node's stream for a file passes over a write of which only a part fits.
    if (fstatSync(STDOUT).isFile()) writeFileSync(STDOUT, text);
    else process.stdout.write(text, (error) => error && lose(error, text));
  } catch (error) {
    lose(error as NodeJS.ErrnoException, text);
  }
}

/** Makes the exit code tell of output that did not arrive. */
export function watchOutput(): void {
  // `write` hears of its own errors, and nobody is left to hear of those of standard error.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
  process.on('exit', (code) => {
    if (failed) process.exitCode = EXIT.error;
    else if (outputLost.aborted && code === EXIT.holds) process.exitCode = EXIT.undecided;
  });
}
