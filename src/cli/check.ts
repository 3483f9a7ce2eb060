import type { Command } from 'commander';
import { overallVerdict } from '../analyze/verdict.js';
import { EXIT } from './exit-codes.js';
import { addSearchOptions, collect, exploreOptions, parseSeconds, type SearchFlags } from './options.js';
import { parseReportPath, writeReport } from './report-file.js';
import { supervise } from './supervise.js';
import { printResult, withProgress } from './terminal.js';

interface CheckFlags extends SearchFlags {
  property?: string[];
  por: boolean;
  audit?: boolean;
  outcomes?: boolean;
  html?: string;
  checkpoint?: string;
  checkpointInterval?: number;
}

const EXIT_CODES = { ...EXIT, bounded: EXIT.undecided, incomplete: EXIT.undecided };

export function addCheck(program: Command): void {
  addSearchOptions(program.command('check'))
    .description('prove each property of a protocol, or show a run that breaks it')
    .option('--property <name>', 'check only this property (repeatable)', collect)
    .option('--no-por', 'do not use partial-order reduction')
    .option('--audit', 'cross-examine the result in depth, and repeat the check without each reduction')
    .option('--outcomes', 'list the outputs and object states with which runs can end')
    .option('--checkpoint <file>', 'save the search there now and then, and resume from it')
    .option('--checkpoint-interval <time>', 'the time between two saves (default: 60s)', parseSeconds)
    .option('--html <file>', 'write a page with a timeline for each counterexample', parseReportPath)
    .action(async (protocol: string, flags: CheckFlags) => {
      const { property: properties, por, audit, outcomes, checkpoint, checkpointInterval } = flags;
      const options = { ...exploreOptions(flags), properties, por, audit, outcomes, checkpoint, checkpointInterval };
      const checking = withProgress(async (hooks) => {
        // This takes as long as the thread needs to start.
        const program = await (await import('../load/compile.js')).compile(protocol);
        return supervise('check', protocol, { ...options, ...hooks, program });
      });
      const [result, { formatCheck }] = await Promise.all([checking, import('../report/text/check.js')]);
      printResult(result, flags.json, formatCheck);
      if (flags.html) writeReport(flags.html, (await import('../api/pages.js')).checkPage(result));
      const verdict = overallVerdict(result);
      process.exitCode = EXIT_CODES[verdict === 'holds' && outcomes && result.stopped ? 'incomplete' : verdict];
    });
}
