/**
 * Regenerates results/verdicts/FAMILY.md from the catalog's claims. Arguments keep only those families. The tables
 * hold no timings, so a diff shows only real changes.
 */
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { idOf } from '../src/batch/row.js';
import { type Cell, markdownOf } from '../src/batch/tables.js';
import { parseCount, parseSeconds } from '../src/cli/options.js';
import { discerning, type PropertyResult, type SweepRow, soloConnectivity, sweep } from '../src/index.js';
import { catalogIds } from '../src/load/catalog.js';
import { AS_CLAIMED, type Claim, claimsOf, groupByInstance, SOLVABLE } from '../src/load/claims.js';
import { unknownName } from '../src/model/errors.js';
import { packagePath } from '../src/package.js';
import { count, showParams } from '../src/report/text.js';
import { writeFindings } from './findings.js';
import { writeHierarchyTable } from './hierarchy-table.js';
import { writeLowerBounds } from './lower-bounds.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    timeout: { type: 'string', default: '1h' },
    workers: { type: 'string' },
    /** A folder to keep the rows in, so that an interrupted run can go on. Empty it whenever the checker changes. */
    resume: { type: 'string' },
    to: { type: 'string', default: packagePath('results/verdicts') },
  },
});

const HEADING = ['Protocol', 'Params', 'Property', 'Verdict', 'Detail', 'States', 'Source', 'Evidence'];

/** The catalog's entries that are about a type, and have no protocol. */
const PROCEDURES: Record<string, (type: string, options: never) => Promise<{ verdict: string }>> = {
  'booster/solo-connectivity': soloConnectivity,
  'hierarchy/discerning': discerning,
};

const familyOf = (id: string) => id.split('/')[0];

function detailOf({ counterexample, witness, worstCaseSteps }: Partial<PropertyResult> = {}): string | undefined {
  const run = counterexample ?? witness;
  if (run?.cycle.length) return `a cycle of ${count(run.cycle.length, 'step')}`;
  if (run) return `in ${count(run.steps.length, 'step')}`;
  return worstCaseSteps === undefined ? undefined : `at most ${count(worstCaseSteps, 'step')}`;
}

function lineOf(id: string, claim: Claim, verdict: string, detail?: string, states?: number): Cell[] {
  const { params, property, expect, source, evidence } = claim;
  const shown = verdict === expect ? verdict : `${verdict}, EXPECTED ${expect}`;
  return [id, showParams(params), property, shown, detail, states, source, evidence];
}

function lineFrom(row: SweepRow, claim: Claim): Cell[] {
  if (row.verdict)
    return lineOf(row.protocol, claim, AS_CLAIMED[row.verdict], count(row.views ?? 0, 'view'), row.states);
  const found = row.properties?.find(({ name }) => name === claim.property);
  // How far a stopped search got depends on the machine.
  return lineOf(row.protocol, claim, found?.verdict ?? 'error', detailOf(found), row.stopped ? undefined : row.states);
}

async function procedureLines(family: string): Promise<Cell[][]> {
  const lines: Cell[][] = [];
  for (const [id, decide] of Object.entries(PROCEDURES)) {
    for (const claim of familyOf(id) === family ? claimsOf(id) : []) {
      const { type, ...options } = claim.params;
      lines.push(lineOf(id, claim, (await decide(String(type), options as never)).verdict));
    }
  }
  return lines;
}

async function protocolLines(family: string): Promise<Cell[][]> {
  const instances = catalogIds()
    .filter((id) => familyOf(id) === family)
    .flatMap((protocol) => groupByInstance(claimsOf(protocol)).map((claims) => ({ protocol, claims })))
    .map(({ protocol, claims }) => {
      const analysis = claims[0].property === SOLVABLE ? SOLVABLE : ('check' as const);
      const properties = analysis === 'check' ? [...new Set(claims.map(({ property }) => property))] : undefined;
      const request = { params: claims[0].params, properties };
      return { protocol, claims, analysis, request, id: idOf({ protocol, analysis, request }) } as const;
    });
  if (instances.length === 0) return [];
  const runs = instances.map(({ protocol, analysis, request: { params, properties } }) => ({
    protocol,
    analysis,
    properties,
    params: Object.fromEntries(Object.entries(params).map(([name, value]) => [name, [value as number]])),
  }));
  const options = {
    timeout: parseSeconds(values.timeout),
    workers: values.workers ? parseCount(values.workers) : undefined,
    out: values.resume && join(values.resume, family),
  };
  const rows = new Map<string, SweepRow>();
  for await (const row of sweep({ runs }, options)) {
    rows.set(row.id, row);
    const trouble = (row.error ?? row.stopped)?.message ?? '';
    console.error(`${rows.size}/${runs.length} ${row.protocol} ${showParams(row.request.params)} ${trouble}`);
  }
  return instances.flatMap(({ id, claims }) => claims.map((claim) => lineFrom(rows.get(id) as SweepRow, claim)));
}

/** Gives the number of claims that came out otherwise. */
async function writeFamily(family: string): Promise<number> {
  const lines = [...(await protocolLines(family)), ...(await procedureLines(family))];
  const wrong = lines.filter(([, , , verdict]) => String(verdict).includes('EXPECTED'));
  const summary = `${count(lines.length, 'claim')}, of which ${lines.length - wrong.length} came out as expected.`;
  const notes = [
    `Generated by \`npm run results -- ${family}\` from \`protocols/${family}/*.claims.jsonl\`.`,
    'States counts what the search saw before every listed property of that instance was settled.',
    'Evidence says what the expected verdict rests on: the proof in the paper, or a separate search as well.',
  ];
  const text = [`# Verdicts: ${family}`, summary, notes.join('\n'), markdownOf([HEADING, ...lines])].join('\n\n');
  writeFileSync(join(values.to, `${family}.md`), text);
  for (const line of wrong) console.log(`FAIL ${line.slice(0, 4).join(' ')}`);
  console.log(`${family}: ${summary}`);
  return wrong.length;
}

const families = [...new Set([...catalogIds(), ...Object.keys(PROCEDURES)].map(familyOf))].sort();
const unknown = positionals.find((family) => !families.includes(family));
if (unknown) {
  console.error(unknownName('family', unknown, families));
  process.exit(2);
}
const chosen = positionals.length > 0 ? positionals : families;

mkdirSync(values.to, { recursive: true });
let failures = 0;
for (const family of chosen) failures += await writeFamily(family);
if (chosen.includes('hierarchy')) await writeHierarchyTable();
if (chosen.includes('views')) await writeLowerBounds();
writeFindings();
process.exitCode = failures === 0 ? 0 : 1;
