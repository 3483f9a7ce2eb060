/** `npm run fuzz`: compares the checker with the reference on random protocols, for as long as one likes. */
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { FAMILIES, runTrial, TRIALS } from './trials.js';

const FEATURES = [...new Set(Object.values(FAMILIES).flatMap(({ features }) => Object.keys(features)))];

function number(isValid, wanted) {
  return (text) => {
    if (text.trim() === '' || !isValid(Number(text))) throw new InvalidArgumentError(`It must be ${wanted}.`);
    return Number(text);
  };
}

const {
  minutes,
  seed,
  kind,
  with: wanted,
  without,
  out,
} = new Command('npm run fuzz --')
  .option(
    '--minutes <M>',
    'how long to go on; with 0, one protocol of each kind',
    number((m) => m >= 0, 'at least 0'),
    1,
  )
  .option('--seed <S>', 'the first seed of each kind', number(Number.isSafeInteger, 'a whole number'), 1)
  .addOption(new Option('--kind <kinds...>', 'only these kinds').choices(Object.keys(TRIALS)))
  .addOption(new Option('--with <features...>', 'what every system has').choices(FEATURES))
  .addOption(new Option('--without <features...>', 'what systems leave out').choices(FEATURES))
  .option('--out <folder>', 'where differences go (default: a new temporary folder)')
  .exitOverride(({ exitCode }) => process.exit(exitCode && 2))
  .parse()
  .opts();

const folder = out ?? mkdtempSync(join(tmpdir(), 'bivalent-fuzz-'));
mkdirSync(folder, { recursive: true });
const kinds = (kind ?? Object.keys(TRIALS)).map((name) => ({
  name,
  next: seed,
  spent: 0,
  counts: new Map(),
  pairs: new Set(),
}));
let differences = 0;

async function runNext(entry) {
  const { name, counts, pairs } = entry;
  const trialSeed = entry.next++;
  const file = join(folder, `${name}-${trialSeed}.ts`);
  const write = (text) => {
    writeFileSync(file, text);
    return file;
  };
  const tell = (outcome, reason?, features = []) => {
    const what = reason ? `${outcome}: ${reason}` : outcome;
    counts.set(what, (counts.get(what) ?? 0) + 1);
    for (const one of features) for (const other of features) if (one < other) pairs.add(`${one} + ${other}`);
  };
  try {
    await runTrial(name, trialSeed, { write, tell, wanted, without });
    rmSync(file, { force: true });
  } catch (error) {
    differences++;
    tell('DIFFERENT');
    if (error.source?.length) write(error.source);
    const cause = error instanceof TypeError ? error.stack : error.message;
    console.log(`Difference at --kind ${name} --seed ${trialSeed}, in ${file}\n  ${cause.slice(0, 1500)}`);
  }
}

const end = Date.now() + 60_000 * minutes;
for (let turn = 0; turn < kinds.length || Date.now() < end; turn++) {
  // The families have the most to mix, and each gets three times the time of another kind.
  const [entry] = kinds.toSorted((a, b) => a.spent - b.spent);
  const start = performance.now();
  await runNext(entry);
  entry.spent += (performance.now() - start) / (entry.name in FAMILIES ? 3 : 1);
}

for (const { name, next, counts, pairs } of kinds) {
  console.log(`\n${name}, seeds ${seed} to ${next - 1}`);
  for (const [what, times] of [...counts].sort()) console.log(`${String(times).padStart(8)}  ${what}`);
  const { length } = Object.keys(FAMILIES[name]?.features ?? {});
  if (length > 0)
    console.log(
      `${String(pairs.size).padStart(8)}  of the ${(length * (length - 1)) / 2} pairs of ${length} features met`,
    );
}
console.log(`\n${differences} difference${differences === 1 ? '' : 's'}.`);
if (differences === 0 && !out) rmSync(folder, { recursive: true });
process.exitCode = differences === 0 ? 0 : 1;
