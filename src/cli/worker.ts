import type { Command } from 'commander';
import type { WorkerOptions } from '../api/sweep.js';
import { printable } from '../report/text.js';
import { interruption } from './interruption.js';
import { parseCount, parseSeconds } from './options.js';

export function addWorker(program: Command): void {
  program
    .command('worker')
    .description('run the jobs of sweeps from a queue; it runs whatever code it is sent')
    .requiredOption('--queue <url>', 'a redis:// or rediss:// URL')
    .option('--workers <n>', 'cores to use (default: all)', parseCount)
    .option('--lock-duration <time>', 'how long a silent worker keeps its jobs (default: 15s)', parseSeconds)
    .action(async (flags: WorkerOptions) => {
      const { worker } = await import('../api/sweep.js');
      await worker({ ...flags, signal: interruption(), onNotice: (message) => console.error(printable(message)) });
    });
}
