import { type Command, InvalidArgumentError } from 'commander';
import type { SweepOptions, SweepProgress } from '../api/sweep.js';
import type { Tally } from '../batch/summary.js';
import { colorsFor, printable } from '../report/text.js';
import { EXIT } from './exit-codes.js';
import { interruption } from './interruption.js';
import { collect, parseBytes, parseCount, parseInputs, parseSeconds, splitParam } from './options.js';
import { outputLost } from './output.js';
import { print, StatusLine, textOptions } from './terminal.js';

interface SweepFlags extends Omit<SweepOptions, 'params' | 'properties'> {
  param?: Record<string, string[]>;
  property?: string[];
  json?: boolean;
}

/** Where there is no terminal to rewrite a line in, progress is logged this often. */
const LOG_MS = 10_000;

function collectValues(text: string, earlier: Record<string, string[]> = {}): Record<string, string[]> {
  const [name, value] = splitParam(text);
  return { ...earlier, [name]: collect(value, Object.hasOwn(earlier, name) ? earlier[name] : []) };
}

function parseShard(text: string): SweepOptions['shard'] {
  const [index, count] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (!(index >= 1 && index <= count)) throw new InvalidArgumentError('Write it as I/N, with I from 1 to N.');
  return { index, count };
}

export function exitCodeOf({ unexpected, failed, stopped }: Tally, missing: boolean): number {
  return unexpected > 0 ? EXIT.violated : missing || failed + stopped > 0 ? EXIT.undecided : EXIT.holds;
}

async function run(target: string, { param, property, json, ...flags }: SweepFlags): Promise<void> {
  const [{ sweep }, { rowLine, Tally }] = await Promise.all([import('../api/sweep.js'), import('../batch/summary.js')]);
  const [status, tally, signal] = [new StatusLine(), new Tally(), interruption()];
  let progress: SweepProgress = { done: 0, running: 0, remaining: 0, reused: 0 };
  const progressText = () => `${progress.done} done, ${progress.running} running, ${progress.remaining} remaining`;
  const log = (message: string) => {
    status.clear();
    console.error(printable(message));
  };
  let logged = '';
  const timer = process.stderr.isTTY
    ? setInterval(() => status.show(`${progressText()}, ${Math.round(status.seconds)} s`), 100)
    : setInterval(() => {
        if (logged !== progressText()) log(progressText());
        logged = progressText();
      }, LOG_MS);
  const options: SweepOptions = {
    ...flags,
    params: param,
    properties: property,
    // Unless they are switched off here, an experiment decides.
    symmetry: flags.symmetry ? undefined : false,
    por: flags.por ? undefined : false,
    signal,
    onNotice: log,
    onProgress: (now) => {
      progress = now;
    },
  };
  try {
    for await (const row of sweep(target, options)) {
      tally.add(row);
      status.clear();
      print(json ? JSON.stringify(row) : rowLine(row, colorsFor(textOptions())));
    }
  } finally {
    clearInterval(timer);
    status.clear();
  }
  log(`${progressText()}${progress.reused > 0 ? ` (${progress.reused} from earlier)` : ''}`);
  const cause = outputLost.aborted ? 'Stopped, since the output takes no more' : 'Interrupted';
  log(signal.aborted ? `${cause}. Run the same command to go on.` : `${tally}. The results are in ${flags.out}.`);
  process.exitCode = exitCodeOf(tally, signal.aborted);
}

export function addSweep(program: Command): void {
  program
    .command('sweep')
    .description('run a protocol for ranges of params, or run an experiment file')
    .argument('<protocol|experiment>', 'a protocol file, a catalog id, or an experiment in TypeScript or JSON')
    .requiredOption('--out <folder>', 'where the rows, tables and plot go; runs that it already has are skipped')
    .option('-p, --param <name=values>', 'a value, or a range such as n=2..5 (repeat for a list)', collectValues)
    .option('--analysis <name>', 'check (default), valence, probability, solvable or consensus-number')
    .option('--property <name>', 'check only this property (repeatable)', collect)
    .option('--inputs <values>', 'one input for each process, as in 0,1,1 (default: every vector)', parseInputs)
    .option('--no-symmetry', 'do not merge configurations that permute interchangeable processes')
    .option('--no-por', 'do not use partial-order reduction')
    .option('--max <n>', 'for consensus-number: the most processes to try', parseCount)
    .option('--until <chance>', 'for probability: count the steps until this is true')
    .option('--max-states <n>', 'stop each run at this many states', parseCount)
    .option('--max-memory <size>', "stop each run at this much memory (default: 80% of the machine's)", parseBytes)
    .option('--timeout <time>', 'stop each run after this long, as in 90s or 5m (default: 1h)', parseSeconds)
    .option('--workers <n>', 'cores to use (default: all)', parseCount)
    .option('--retry', 'run again what failed or reached a limit')
    .option('--split', 'run each check as one job for each input vector and faulty set')
    .option('--shard <i/n>', 'do only share i of n, counting from 1', parseShard)
    .option('--queue <url>', 'have the runs done by the workers at this redis:// or rediss:// URL')
    .option('--plot <param>', 'the param to plot against (default: the one with most values)')
    .option('--json', 'print each row as a line of JSON')
    .action(run);
}
