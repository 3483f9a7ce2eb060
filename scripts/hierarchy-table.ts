/** Computes Herlihy's hierarchy of object types, and writes results/hierarchy.md. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { type ConsensusNumberOptions, type ConsensusNumberResult, consensusNumber } from '../src/index.js';
import { showCount } from '../src/model/show.js';
import { packagePath } from '../src/package.js';
import { showClass, showRange } from '../src/report/text/consensus-number.js';

const TYPES = [
  'register',
  'test-and-set',
  'swap',
  'fetch-and-add',
  'fetch-and-inc',
  'cas-bit',
  'assignment-2',
  'window-2',
  'queue',
  'stack',
  'assignment-3',
  'window-3',
  'memory-move',
  'memory-swap',
  'load-linked',
  'compare-and-swap',
  'sticky-bit',
  'consensus',
  'queue-with-peek',
];

const HEADINGS = [
  'Type',
  'Consensus number',
  'Recoverable',
  'Domain',
  'Class',
  'Lower bound',
  'Witness states',
  'Upper bound',
];

function cellsOf(result: ConsensusNumberResult, recoverable: ConsensusNumberResult): string[] {
  const { type, domain, classification, lowerBound, upperBound, witness } = result;
  if ([result, recoverable].some((one) => one.stopped || !one.witness.verified))
    throw new Error(`The analysis of ${type} did not finish.`);
  return [
    `\`${type}\``,
    showRange(result),
    showRange(recoverable),
    domain.description ?? '',
    showClass(classification),
    lowerBound.method,
    showCount(witness.states),
    upperBound ? `${upperBound.method} (${upperBound.theorem})` : `None. ${result.noUpperBound}`,
  ];
}

/** The text of results/hierarchy.md. */
export async function hierarchyTable(options: ConsensusNumberOptions = {}): Promise<string> {
  const rows = [HEADINGS, HEADINGS.map(() => '---')];
  for (const type of TYPES) {
    const bounds = (recoverable: boolean) => consensusNumber(type, { workers: 1, ...options, recoverable });
    rows.push(cellsOf(await bounds(false), await bounds(true)));
  }
  return `# The consensus hierarchy

Written by \`npx tsx scripts/hierarchy-table.ts\`. Each row is the answer of \`bivalent consensus-number TYPE\`, for the
finite domain shown, and its third column that of \`--recoverable\`. Every lower bound has a generated protocol that \`check\` verified, in the number of states shown.
[Consensus numbers](../docs/consensus-numbers.md) explains the methods.

${rows.map((cells) => `| ${cells.join(' | ')} |`).join('\n')}

Herlihy's "Wait-Free Synchronization" proves more than these procedures can: that queues and stacks stop at 2
(Theorem 12), and that compare&swap and the queue with peek serve any number of processes (Theorems 8 and 13). So do move
and swap, and with enough registers, assignment to m of them serves 2m - 2.
`;
}

export async function writeHierarchyTable(): Promise<void> {
  mkdirSync(packagePath('results'), { recursive: true });
  writeFileSync(packagePath('results/hierarchy.md'), await hierarchyTable());
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await writeHierarchyTable();
