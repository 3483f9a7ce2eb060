import type { Command } from 'commander';
import type { ConsensusNumberOptions } from '../analyze/consensus-number/analyses.js';
import { NAMED_TYPES } from '../objects/named-types.js';
import { wrap } from '../report/text.js';
import { EXIT } from './exit-codes.js';
import { parseBytes, parseCount, parseSeconds } from './options.js';
import { supervise } from './supervise.js';
import { printing, withProgress } from './terminal.js';

const HELP_WIDTH = 80;

export function addConsensusNumber(program: Command): void {
  program
    .command('consensus-number')
    .description('bound the consensus number of an object type, with a verified protocol')
    .argument('<type>', 'a built-in type, or FILE#EXPORT')
    .option('--max <n>', 'the most processes to try (default: 5)', parseCount)
    .option('--witness <file>', 'save the protocol that proves the lower bound')
    .option('--recoverable', 'for processes that may crash and restart')
    .option('--ports <n>', 'analyse the one-shot type that takes n calls, one from each process', parseCount)
    .option('--max-type-states <n>', 'the most states of the type to enumerate (default: 1000)', parseCount)
    .option('--workers <n>', 'threads to check the witness on (default: one for each core)', parseCount)
    .option('--max-memory <size>', 'stop at this much memory, as in 4G', parseBytes)
    .option('--timeout <time>', 'stop after this long, as in 90s or 5m', parseSeconds)
    .option('--json', 'print the result as JSON')
    .addHelpText('after', () =>
      ['', ...wrap(`Built-in types: ${Object.keys(NAMED_TYPES).join(', ')}.`, HELP_WIDTH)].join('\n'),
    )
    .action(async (type: string, { json, ...options }: ConsensusNumberOptions & { json?: boolean }) => {
      const { formatConsensusNumber } = await import('../report/text/consensus-number.js');
      const analysis = withProgress((hooks) => supervise('consensus-number', type, { ...options, ...hooks }));
      const result = await printing(analysis, json, formatConsensusNumber);
      process.exitCode = result.stopped || !result.witness.verified ? EXIT.undecided : EXIT.holds;
    });
}
