import type { Command } from 'commander';
import { EXIT } from './exit-codes.js';
import { addSearchOptions, collect, exploreOptions, type SearchFlags } from './options.js';
import { supervise } from './supervise.js';
import { printResult, withProgress } from './terminal.js';

export function addFences(program: Command): void {
  addSearchOptions(program.command('fences'))
    .description('find the minimal sets of lines after which a fence makes the properties hold')
    .option('--property <name>', 'ask only for this property (repeatable)', collect)
    .action(async (protocol: string, flags: SearchFlags & { property?: string[] }) => {
      const options = { ...exploreOptions(flags), properties: flags.property };
      const result = await withProgress((hooks) => supervise('fences', protocol, { ...options, ...hooks }));
      printResult(result, flags.json, (await import('../report/text/fences.js')).formatFences);
      const isSettled = result.complete && result.sets.some(({ verdict }) => verdict === 'holds');
      process.exitCode = result.unfixable ? EXIT.violated : isSettled ? EXIT.holds : EXIT.undecided;
    });
}
