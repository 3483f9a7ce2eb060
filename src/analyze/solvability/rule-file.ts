/** Writes a rule as a protocol file. */
import { mkdirSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { messageOf, usageError } from '../../model/errors.js';
import type { Json } from '../../model/run.js';
import { literal, quote } from '../consensus-number/literal.js';
import { specifierFrom } from '../synthesis/deliver.js';

export interface RuledInstance {
  /** The path of the protocol that returns the views. */
  readonly views: string;
  readonly setting: { params: Record<string, Json>; inputs?: Json[] };
  readonly rows: readonly Json[];
}

function sourceOf({ views, setting, rows }: RuledInstance, folder: string): string {
  const table = rows.map((row) => `  ${literal(row)},\n`).join('');
  const body = `// Who, the view, and the decision.\nexport default withRule(views, ${literal(setting)}, [\n${table}]);\n`;
  return [
    '/** The protocol below, with a decision rule that `bivalent solvable` has found. */',
    `import { ${/\bFAILED\b/.test(body) ? 'FAILED, ' : ''}withRule } from 'bivalent';`,
    ...(body.includes('Immutable.') ? ["import Immutable from 'immutable';"] : []),
    `import views from ${quote(specifierFrom(folder, views))};`,
    '',
    body,
  ].join('\n');
}

export function saveRule(ruled: RuledInstance, file: string): void {
  try {
    mkdirSync(dirname(file), { recursive: true });
    // The loader resolves imports from where a file really is, which is known once it exists.
    writeFileSync(file, '', { flag: 'a' });
    writeFileSync(file, sourceOf(ruled, dirname(realpathSync(file))));
  } catch (error) {
    throw usageError(`Cannot write the protocol to ${file}: ${messageOf(error)}`);
  }
}
