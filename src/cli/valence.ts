import type { Command } from 'commander';
import { EXIT } from './exit-codes.js';
import { addSearchOptions, exploreOptions, parseCount, type SearchFlags } from './options.js';
import { parseReportPath, writeReport } from './report-file.js';
import { supervise } from './supervise.js';
import { printResult, withProgress } from './terminal.js';

interface ValenceFlags extends SearchFlags {
  maxCritical?: number;
  maxNodes?: number;
  dot?: string;
  html?: string;
}

export function addValence(program: Command): void {
  addSearchOptions(program.command('valence'))
    .description('find the decisions that each configuration can still reach, and explain the critical ones')
    .option('--max-critical <n>', 'list this many critical configurations (default: 100)', parseCount)
    .option('--html <file>', 'write a page with the graph and the explanations', parseReportPath)
    .option('--dot <file>', 'write the valence graph for Graphviz', parseReportPath)
    .option('--max-nodes <n>', 'draw this many bivalent configurations one by one (default: 80)', parseCount)
    .action(async (protocol: string, flags: ValenceFlags) => {
      const { maxCritical, maxNodes, dot, html } = flags;
      const options = { ...exploreOptions(flags), maxCritical, maxNodes, graph: Boolean(dot || html) };
      const result = await withProgress((hooks) => supervise('valence', protocol, { ...options, ...hooks }));
      printResult(result, flags.json, (await import('../report/text/valence.js')).formatValence);
      if (dot) writeReport(dot, (await import('../report/valence-dot.js')).valenceDot(result));
      if (html) writeReport(html, (await import('../api/pages.js')).valencePage(result));
      process.exitCode = result.complete && result.coverage.bounds.length === 0 ? EXIT.holds : EXIT.undecided;
    });
}
