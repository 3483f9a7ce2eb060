import { type Command, InvalidArgumentError } from 'commander';
import { count } from '../report/text.js';
import { EXIT } from './exit-codes.js';
import { addInstanceOptions, collect, type InstanceFlags, parseCount, parseSeconds } from './options.js';
import { supervise } from './supervise.js';
import { printResult, withStatus } from './terminal.js';

interface SimulateFlags extends InstanceFlags {
  property?: string[];
  schedule?: (number | string | null)[];
  runs?: number;
  maxSteps?: number;
  seed?: number;
  timeout?: number;
  json?: boolean;
}

function parseSchedule(text: string): (number | string | null)[] {
  return text
    .trim()
    .split(/\s*,\s*|\s+/)
    .map((entry) => {
      if (/^\d+$/.test(entry)) return Number(entry);
      if (/^[a-z][\w-]*\d$/i.test(entry)) return entry;
      if (entry === 'e') return null;
      throw new InvalidArgumentError('List the processes from 0, as in 0,1,1, with e for the environment.');
    });
}

function parseSeed(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('It must be a whole number from 0.');
  return Number(text);
}

export function addSimulate(program: Command): void {
  addInstanceOptions(program.command('simulate'))
    .description('run a given schedule or random ones, which can find a violation and proves nothing')
    .option('--schedule <processes>', 'who takes each step, as in 0,1,1 (default: drawn at random)', parseSchedule)
    .option('--runs <n>', 'how many runs to make (default: 100)', parseCount)
    .option('--max-steps <n>', 'break a random run off after this many steps (default: 1000)', parseCount)
    .option('--seed <n>', 'equal seeds give equal runs (default: 1)', parseSeed)
    .option('--property <name>', 'check only this property (repeatable)', collect)
    .option('--timeout <time>', 'stop after this long, as in 90s or 5m', parseSeconds)
    .option('--json', 'print the result as JSON')
    .action(async (protocol: string, { param: params, property: properties, json, ...rest }: SimulateFlags) => {
      const result = await withStatus((signal, status) =>
        supervise('simulate', protocol, {
          ...rest,
          params,
          properties,
          signal,
          onProgress: ({ runs, steps }) => status.show(`${count(runs, 'run')}, ${count(steps, 'step')}`),
        }),
      );
      printResult(result, json, (await import('../report/text/simulation.js')).formatSimulation);
      process.exitCode = result.properties.some(({ verdict }) => verdict === 'violated')
        ? EXIT.violated
        : EXIT.undecided;
    });
}
