/** Times one whole `bivalent check` command. */
import { spawnSync } from 'node:child_process';
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import type { CheckResult } from '../../src/index.js';
import { packagePath } from '../../src/package.js';
import type { Instance } from './ladders.js';

export const WORKERS = 2;

export interface Attempt extends Instance {
  readonly seconds: number;
  readonly states: number;
  readonly reductions: readonly string[];
  /** By property. Absent unless all were decided within the limit. */
  readonly verdicts?: Readonly<Record<string, string>>;
  /** Why they were not. */
  readonly failure?: string;
}

function measure(instance: Instance, limit: number): Attempt {
  const flags = (flag: string, values: string) => values.split(' ').flatMap((value) => [flag, value]);
  const { protocol, params, properties } = instance;
  const line = ['check', protocol, ...flags('-p', params), ...flags('--property', properties), '--json'];
  const started = performance.now();
  const { stdout, stderr, signal } = spawnSync(
    process.execPath,
    [packagePath('dist/cli.js'), ...line, `--workers=${WORKERS}`, `--timeout=${limit}s`],
    { encoding: 'utf8', maxBuffer: 2 ** 28, timeout: 1000 * (limit + 15), killSignal: 'SIGKILL' },
  );
  const seconds = (performance.now() - started) / 1000;
  if (signal) return { ...instance, seconds, states: 0, reductions: [], failure: seconds > limit ? 'timeout' : signal };
  const result: CheckResult | undefined = stdout === '' ? undefined : JSON.parse(stdout);
  if (!result?.properties) throw new Error(`bivalent ${line.join(' ')} failed:\n${stderr}${stdout}`);
  const failure = result.stopped?.reason ?? (seconds > limit ? 'timeout' : undefined);
  const verdicts = Object.fromEntries(result.properties.map(({ name, verdict }) => [name, verdict]));
  const found = { ...instance, seconds, states: result.states, reductions: result.coverage.reductions };
  return failure ? { ...found, failure } : { ...found, verdicts };
}

/** Attempts that are in the `journal` file are not made again, and new ones are added to it. */
export function attempter(journal: string | undefined): (instance: Instance, limit: number) => Attempt {
  const lines = journal && existsSync(journal) ? readFileSync(journal, 'utf8').split('\n').filter(Boolean) : [];
  const known = new Map<string, Attempt>(lines.map((line) => JSON.parse(line)));
  return (instance, limit) => {
    const key = `${instance.protocol} ${instance.params} ${instance.properties} ${limit}`;
    const attempt = known.get(key) ?? measure(instance, limit);
    if (journal && !known.has(key)) appendFileSync(journal, `${JSON.stringify([key, attempt])}\n`);
    const { seconds, states, failure, verdicts = {} } = attempt;
    console.error(`${key}: ${failure ?? Object.values(verdicts)}, ${states} states, ${seconds.toFixed(1)} s`);
    return attempt;
  };
}
