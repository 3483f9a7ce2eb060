import type { Command } from 'commander';
import { EXIT } from './exit-codes.js';
import { printResult } from './terminal.js';

export function addReplay(program: Command): void {
  program
    .command('replay')
    .description('run saved counterexamples again, and say where one stops fitting')
    .argument('<result>', 'a file written by check --json or simulate --json')
    .option('--protocol <protocol>', 'a file or a catalog id, in place of the one that the result names')
    .option('--json', 'print the result as JSON')
    .action(async (file: string, { protocol, json }: { protocol?: string; json?: boolean }) => {
      const { replay, formatReplay } = await import('../api/replay.js');
      const result = await replay(file, { protocol });
      printResult(result, json, formatReplay);
      const ifAllFit = result.missing ? EXIT.undecided : EXIT.holds;
      process.exitCode = result.runs.every(({ fits }) => fits) ? ifAllFit : EXIT.violated;
    });
}
