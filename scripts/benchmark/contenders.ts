/** The programs that the benchmark runs. Each is built before it is timed. */
import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { EXIT } from '../../src/cli/exit-codes.js';
import type { PropertyResult } from '../../src/index.js';
import { packagePath } from '../../src/package.js';
import { type Measurement, measure, run } from './measure.js';

export interface Search extends Measurement {
  readonly states: number;
  /** Of a check by Bivalent. */
  readonly verdicts?: string;
  /** The same with `bounded` as `holds`, since builds differ in which bounds they own up to. */
  readonly outcomes?: string;
  readonly stopped?: boolean;
}

export interface Contender {
  readonly name: string;
  /** Builds it in a folder of its own below `scratch`, and gives the function that runs it. */
  prepare(scratch: string): () => Search;
}

const peer = (file: string) => packagePath(`scripts/benchmark/peers/${file}`);
const numberIn = (output: string, pattern: RegExp) => Number(pattern.exec(output)?.[1]);

interface Build {
  /** An earlier commit of this repository, in place of the working tree. */
  readonly commit?: string;
  /** A run that its `--timeout` stops counts, with the states that it has reached. */
  readonly mayStop?: boolean;
}

/** Gives the folder of a built commit. */
function checkOut(commit: string, scratch: string): string {
  const folder = join(scratch, `commit-${commit}`);
  if (existsSync(folder)) return folder;
  run(['git', 'clone', '--quiet', '--no-checkout', packagePath('.'), folder]);
  run(['git', 'checkout', '--quiet', commit], folder);
  execFileSync('npm', ['ci'], { cwd: folder, stdio: 'ignore' });
  return folder;
}

export function bivalent(name: string, command: string, protocol: string, flags: string, build: Build = {}): Contender {
  const target = protocol.endsWith('.ts') ? packagePath(protocol) : protocol;
  return {
    name,
    prepare(scratch) {
      const root = build.commit ? checkOut(build.commit, scratch) : packagePath('.');
      const line = [process.execPath, join(root, 'dist/cli.js'), command, target, ...flags.split(' '), '--json'];
      return () => {
        const measured = measure(line, undefined, [EXIT.holds, EXIT.undecided]);
        const { states, configurations, properties = [], stopped } = JSON.parse(measured.output);
        if (stopped && !build.mayStop) throw new Error(`${line.join(' ')} stopped early: ${stopped.message}`);
        const verdicts = properties.map(({ name, verdict }: PropertyResult) => `${name} ${verdict}`).join();
        const outcomes = verdicts.replaceAll(/ bounded(?=,|$)/g, ' holds');
        return { ...measured, states: states ?? configurations, verdicts, outcomes, stopped: Boolean(stopped) };
      };
    },
  };
}

interface SpinOptions {
  readonly defines: string;
  /** The hash table has 2 to this many slots. */
  readonly table: number;
  readonly depth: number;
  readonly cycles?: boolean;
  /** States of the model that only set it up. */
  readonly extraStates?: number;
}

/** Its time is that of the search alone, as it reports it. */
export function spin(model: string, { defines, table, depth, cycles, extraStates = 0 }: SpinOptions): Contender {
  const flags = [
    '-O3',
    '-march=native',
    '-DNOREDUCE',
    '-DNOBOUNDCHECK',
    '-DNOFAIR',
    ...(cycles ? ['-DNOSTUTTER'] : ['-DSAFETY', '-DNOCOMP']),
  ];
  return {
    name: 'SPIN',
    prepare(scratch) {
      const folder = mkdtempSync(join(scratch, 'spin-'));
      copyFileSync(peer(model), join(folder, model));
      run(['spin', ...defines.split(' '), '-a', model], folder);
      run(['gcc', ...flags, '-o', 'pan', 'pan.c'], folder);
      return () => {
        const measured = measure(['./pan', `-m${depth}`, `-w${table}`, ...(cycles ? ['-a'] : [])], folder);
        const { output } = measured;
        if (!output.includes('errors: 0') || output.includes('too small'))
          throw new Error(`SPIN did not pass:\n${output}`);
        const states = numberIn(output, /([\d.e+]+) states, stored/) - extraStates;
        return { ...measured, states, seconds: numberIn(output, /elapsed time ([\d.]+)/) };
      };
    },
  };
}

export function rumur(model: string): Contender {
  return {
    name: 'Rumur',
    prepare(scratch) {
      const folder = mkdtempSync(join(scratch, 'rumur-'));
      const fastest =
        '--threads 2 --deadlock-detection off --counterexample-trace off --scalarset-schedules off --set-capacity 268435456';
      run(['rumur', ...fastest.split(' '), '--output', 'model.c', peer(model)], folder);
      run(
        ['gcc', '-std=c11', '-O3', '-march=native', '-mcx16', '-fwhole-program', '-o', 'model', 'model.c', '-lpthread'],
        folder,
      );
      return () => {
        const measured = measure(['./model'], folder);
        return { ...measured, states: numberIn(measured.output, /(\d+) states, \d+ rules fired/) };
      };
    },
  };
}

export function plainScript(name: string, script: string, args: string): Contender {
  return {
    name,
    prepare: () => () => {
      const measured = measure([process.execPath, peer(script), ...args.split(' ')]);
      return { ...measured, states: numberIn(measured.output, /(\d+) states/) };
    },
  };
}
