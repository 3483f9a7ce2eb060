import type { Command } from 'commander';
import { isDecided } from '../analyze/probability/result.js';
import { EXIT } from './exit-codes.js';
import { addSearchOptions, exploreOptions, type SearchFlags } from './options.js';
import { parseReportPath, writeReport } from './report-file.js';
import { supervise } from './supervise.js';
import { printResult, withProgress } from './terminal.js';

interface ProbabilityFlags extends SearchFlags {
  precision?: number;
  exact?: boolean;
  until?: string;
  html?: string;
}

export function addProbability(program: Command): void {
  addSearchOptions(program.command('probability'))
    .description('find the least and greatest chances and expected steps, over all fair schedulers')
    .option('--until <chance>', 'count the steps until this is true (default: until all have returned)')
    .option('--precision <width>', 'how wide an interval may be (default: 1e-6)', Number)
    .option('--exact', 'give fractions too, which takes long for all but small instances')
    .option('--html <file>', 'write a page with the chance of having finished against steps', parseReportPath)
    .action(async (protocol: string, flags: ProbabilityFlags) => {
      const { precision, exact, until, html } = flags;
      const options = { ...exploreOptions(flags), precision, exact, until, finishing: Boolean(html) };
      const result = await withProgress((hooks) => supervise('probability', protocol, { ...options, ...hooks }));
      printResult(result, flags.json, (await import('../report/text/probability.js')).formatProbability);
      if (html) writeReport(html, (await import('../api/pages.js')).probabilityPage(result));
      process.exitCode = result.complete && isDecided(result) ? EXIT.holds : EXIT.undecided;
    });
}
