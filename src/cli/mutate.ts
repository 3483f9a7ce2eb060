import type { Command } from 'commander';
import { EXIT } from './exit-codes.js';
import { addSearchOptions, collect, exploreOptions, type SearchFlags } from './options.js';
import { supervise } from './supervise.js';
import { printResult, withProgress } from './terminal.js';

export function addMutate(program: Command): void {
  addSearchOptions(program.command('mutate'))
    .description('change one step or test at a time, and list the lines that no property depends on')
    .option('--property <name>', 'judge only by this property (repeatable)', collect)
    .action(async (protocol: string, flags: SearchFlags & { property?: string[] }) => {
      const options = { ...exploreOptions(flags), properties: flags.property };
      const result = await withProgress((hooks) => supervise('mutate', protocol, { ...options, ...hooks }));
      printResult(result, flags.json, (await import('../report/text/mutation.js')).formatMutation);
      const has = (fate: string) => result.mutants.some((mutant) => mutant.fate === fate);
      process.exitCode = has('survived') ? EXIT.violated : has('undecided') ? EXIT.undecided : EXIT.holds;
    });
}
