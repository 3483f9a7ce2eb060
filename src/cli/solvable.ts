import type { Command } from 'commander';
import { EXIT } from './exit-codes.js';
import { addSearchOptions, exploreOptions, type SearchFlags } from './options.js';
import { parseReportPath, writeReport } from './report-file.js';
import { supervise } from './supervise.js';
import { printing, withProgress } from './terminal.js';

const EXIT_CODES = { solvable: EXIT.holds, unsolvable: EXIT.violated, unknown: EXIT.undecided };

export function addSolvable(program: Command): void {
  addSearchOptions(program.command('solvable'))
    .description('decide whether any rule turns the views that a protocol returns into outputs for its task')
    .option('--out <file>', 'save the protocol with the rule, if there is one')
    .option('--html <file>', 'write a page with the protocol complex', parseReportPath)
    .action(async (protocol: string, flags: SearchFlags & { out?: string; html?: string }) => {
      const { out, html, json } = flags;
      const options = { ...exploreOptions(flags), out, complex: Boolean(html) };
      const { formatSolvable } = await import('../report/text/solvable.js');
      const search = withProgress((hooks) => supervise('solvable', protocol, { ...options, ...hooks }));
      const result = await printing(search, json, formatSolvable);
      if (html) writeReport(html, (await import('../api/solvable-page.js')).solvablePage(result));
      process.exitCode = EXIT_CODES[result.verdict];
    });
}
