import { type Command, InvalidArgumentError } from 'commander';
import type { SynthesisObject, SynthesisProgress, SynthesizeOptions } from '../analyze/synthesis/result.js';
import { NAMED_TYPES } from '../objects/named-types.js';
import { count, wrap } from '../report/text.js';
import { EXIT } from './exit-codes.js';
import { parseBytes, parseCount, parseSeconds } from './options.js';
import { supervise } from './supervise.js';
import { printing, StatusLine, withProgress } from './terminal.js';

const HELP_WIDTH = 80;
const EXIT_CODES = { found: EXIT.holds, none: EXIT.violated, unknown: EXIT.undecided };

function parseJson(text: string, advice: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new InvalidArgumentError(advice);
  }
}

function collectObject(text: string, earlier: SynthesisObject[] = []): SynthesisObject[] {
  const [, type, amount, state] = /^(.*?)(?::(\d+))?(?:=(.*))?$/s.exec(text) as (string | undefined)[];
  const initial =
    state === undefined ? undefined : parseJson(state, 'Write the initial state as JSON, as in queue=[0].');
  return [...earlier, { type: type as string, count: amount === undefined ? 1 : parseCount(amount), initial }];
}

function parseValues(text: string): unknown {
  return parseJson(`[${text}]`, 'Write them as JSON values with commas between, as in null,0,1.');
}

type SynthesizeFlags = Omit<SynthesizeOptions, 'objects'> & { object: SynthesisObject[]; json?: boolean };

export function addSynthesize(program: Command): void {
  program
    .command('synthesize')
    .description('find a wait-free protocol from given objects, or show that none exists within bounds')
    .requiredOption('--object <type[:count][=initial]>', 'a built-in type or FILE#EXPORT (repeatable)', collectObject)
    .requiredOption('-n, --processes <n>', 'how many processes', parseCount)
    .requiredOption('--steps <n>', 'the most operations that one process may apply', parseCount)
    .option('--task <name>', 'consensus (the default), set-agreement or FILE#EXPORT')
    .option('-k <k>', 'for set-agreement: how many decisions may differ', parseCount)
    .option('--values <n>', 'how many different inputs (default: one more than may be decided)', parseCount)
    .option(
      '--register-values <values>',
      'what a register can hold, the initial value first (default: 0,1,2)',
      parseValues,
    )
    .option('--anonymous', 'all processes run the same code, without ids')
    .option('--out <file>', 'save the protocol, instead of printing it')
    .option('--max-memory <size>', 'stop at this much memory, as in 4G', parseBytes)
    .option('--timeout <time>', 'stop after this long, as in 90s or 5m', parseSeconds)
    .option('--json', 'print the result as JSON')
    .addHelpText(
      'after',
      () => `\n${wrap(`Built-in types: ${Object.keys(NAMED_TYPES).join(', ')}.`, HELP_WIDTH).join('\n')}`,
    )
    .action(async ({ object: objects, json, ...options }: SynthesizeFlags) => {
      const { formatSynthesis } = await import('../report/text/synthesis.js');
      const status = new StatusLine();
      const onProgress = ({ steps, candidates }: SynthesisProgress) =>
        status.show(`${count(steps, 'step')}, ${count(candidates, 'candidate')}, ${status.seconds.toFixed(1)} s`);
      const search = withProgress(({ signal }) =>
        supervise('synthesize', undefined, { ...options, objects, signal, onProgress }),
      ).finally(() => status.clear());
      const result = await printing(search, json, formatSynthesis);
      process.exitCode = EXIT_CODES[result.verdict];
    });
}
