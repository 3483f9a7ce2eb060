import type { Command } from 'commander';
import type { ShowResult } from '../api/show.js';
import { colorsFor, showParams, type TextOptions, table } from '../report/text.js';
import { printResult } from './terminal.js';

function formatShown({ params, claims, source, imports }: ShowResult, options: TextOptions): string {
  const section = (title: string, rows: string[][]) =>
    rows.length === 0 ? [] : [[colorsFor(options).bold(title), ...table(rows).map((line) => `  ${line}`)].join('\n')];
  return [
    source.trimEnd(),
    ...imports.map((one) => `${colorsFor(options).bold(`// ${one.file}`)}\n${one.source.trimEnd()}`),
    ...section(
      'Params',
      params.map((one) => [showParams({ [one.name]: one.default }), one.accepts, one.description ?? '']),
    ),
    ...section(
      'Claims',
      claims.map((claim) => [showParams(claim.params), claim.property, claim.expect, claim.source]),
    ),
  ].join('\n\n');
}

export function addShow(program: Command): void {
  program
    .command('show')
    .description('print the source, params and claims of a protocol')
    .argument('<protocol>', 'a catalog id, or a protocol file')
    .option('--json', 'print them as JSON')
    .action(async (protocol: string, { json }: { json?: boolean }) => {
      const { show } = await import('../api/show.js');
      printResult(await show(protocol), json, formatShown);
    });
}
