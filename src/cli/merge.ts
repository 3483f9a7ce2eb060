import type { Command } from 'commander';
import type { MergeOptions, MergeResult } from '../api/sweep.js';
import { showCount } from '../model/show.js';
import { count, printable, showParams } from '../report/text.js';
import { exitCodeOf } from './sweep.js';
import { print } from './terminal.js';

const LISTED = 5;

function someOf(names: readonly string[]): string {
  return names.slice(0, LISTED).join(', ') + (names.length > LISTED ? ', ...' : '');
}

function gapLines({ unfinished, missing, missingShards, unplanned }: MergeResult): string[] {
  const nameOf = ({ protocol, params }: Omit<MergeResult['missing'][0], 'id'>) =>
    `${protocol} ${showParams(params)}`.trimEnd();
  const shards = missingShards.map(({ index, count }) => `${index}/${count}`);
  return [
    ...unfinished.map((run) => `${nameOf(run)} has no row: it lacks ${run.missing} of its ${run.parts} parts.`),
    missing.length > 0 && `${count(missing.length, 'run is', 'runs are')} missing: ${someOf(missing.map(nameOf))}`,
    shards.length > 0 && `No folder has ${shards.length === 1 ? 'shard' : 'shards'} ${someOf(shards)}`,
    unplanned.length > 0 && `No plan is recorded in ${someOf(unplanned)}, so nothing tells whether all runs were done.`,
  ].flatMap((line) => (line ? printable(line) : []));
}

export function addMerge(program: Command): void {
  program
    .command('merge')
    .description("merge the folders of a sweep's shards")
    .argument('<folders...>', 'the folders to merge')
    .requiredOption('--out <folder>', 'where the rows, tables and plot go')
    .option('--plot <param>', 'the param to plot against (default: the one with most values)')
    .action(async (folders: string[], flags: MergeOptions) => {
      const [{ merge }, { Tally }] = await Promise.all([import('../api/sweep.js'), import('../batch/summary.js')]);
      const result = await merge(folders, flags);
      const tally = new Tally();
      for (const row of result.rows) tally.add(row);
      for (const line of gapLines(result)) print(line);
      const { missing, unfinished } = result;
      print(
        `${tally}${missing.length > 0 ? `, and ${showCount(missing.length)} missing` : ''}. The results are in ${flags.out}.`,
      );
      process.exitCode = exitCodeOf(tally, unfinished.length + missing.length > 0);
    });
}
