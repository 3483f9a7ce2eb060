import { spawnSync } from 'node:child_process';

export interface Measurement {
  readonly seconds: number;
  readonly megabytes: number;
  readonly output: string;
}

/** Settings such as NODE_OPTIONS or NODE_EXTRA_CA_CERTS would be measured along with the program. */
const env = { PATH: process.env.PATH };

export function run(command: readonly string[], cwd?: string, statuses = [0]): { stdout: string; stderr: string } {
  const result = spawnSync(command[0], command.slice(1), { cwd, env, encoding: 'utf8', maxBuffer: 2 ** 28 });
  if (result.error || !statuses.includes(result.status ?? -1)) {
    const advice = 'The benchmark needs: apt-get install spin rumur gcc time';
    throw new Error(`${command.join(' ')} failed: ${result.error?.message ?? result.stderr}\n${advice}`);
  }
  return result;
}

/** Wall time and peak resident memory of a whole command. */
export function measure(command: readonly string[], cwd?: string, statuses?: number[]): Measurement {
  const started = performance.now();
  const { stdout, stderr } = run(['/usr/bin/time', '--format=%M', ...command], cwd, statuses);
  const seconds = (performance.now() - started) / 1000;
  return { seconds, megabytes: Number(stderr.trim().split('\n').at(-1)) / 1024, output: stdout };
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}
