/** Tries each bound on steps in turn, so that a protocol is a fastest one and a stopped search still says something. */
import { type Limits, type Pass, type Stop, Watchdog } from '../../explore/limits.js';
import { BivalentError, limitError } from '../../model/errors.js';
import { showCount } from '../../model/show.js';
import { assertWritable, keepingResult, verificationStop } from '../consensus-number/witness.js';
import { compact } from '../describe.js';
import { loadWithin, startClock } from '../loading.js';
import { portableSource, save, verify } from './deliver.js';
import { type Tabulation, tabulate } from './object-table.js';
import { countNodes, type Problem } from './problem.js';
import type { Solution } from './protocol-source.js';
import type { SynthesisBounds, SynthesisResult, SynthesizeOptions } from './result.js';
import { SolverThread } from './solver-thread.js';
import { loadStocks, type Stock } from './stock.js';

const MAX_NODES = 100_000;
const MAX_INPUT_VECTORS = 100_000;

type Outcome = Pick<SynthesisResult, 'verdict' | 'protocol' | 'stopped'> & { solution?: Solution };

export function boundsOf(options: SynthesizeOptions, stocks: readonly Stock[]): SynthesisBounds {
  const { task = 'consensus', k = 1, values = k + 1, processes, steps, anonymous = false } = options;
  const objects = stocks.map(({ loaded, table, count }) => ({
    type: loaded.name,
    count,
    initial: JSON.parse(table.values[table.initial]),
    invocations: table.calls.map((_, call) => table.invocation(call)),
  }));
  return { task, k, values: [...Array(values).keys()], processes, steps, anonymous, objects };
}

/** Throws a `limit` error if the problem is too large to state. */
export function* pose(bounds: SynthesisBounds, stocks: readonly Stock[]): Pass<[Problem, Tabulation[]]> {
  const { processes, steps, k, anonymous, values } = bounds;
  const tabulations: Tabulation[] = [];
  for (const { loaded, table } of stocks) {
    try {
      tabulations.push(yield* tabulate(loaded.name, table, processes, Math.max(1, processes * steps)));
    } catch (error) {
      throw loaded.locate(error);
    }
  }
  const tables = tabulations.map(({ table }) => table);
  const objects = stocks.flatMap(({ count }, index) => Array<number>(count).fill(index));
  const problem = { processes, steps, k, anonymous, values: values.length, tables, objects };
  if (values.length ** processes > MAX_INPUT_VECTORS) {
    throw limitError(`there are more than ${showCount(MAX_INPUT_VECTORS)} input vectors`);
  }
  if (countNodes(problem) > MAX_NODES) {
    throw limitError(`the decision trees for ${steps} steps have more than ${showCount(MAX_NODES)} nodes`);
  }
  return [problem, tabulations];
}

function unknown(stopped: Stop | undefined): Outcome {
  return { verdict: 'unknown', stopped: stopped && { ...stopped, phase: stopped.phase ?? 'synthesis' } };
}

class Synthesis {
  refutedSteps: number | null = null;

  constructor(
    private readonly options: SynthesizeOptions,
    private readonly bounds: SynthesisBounds,
    private readonly stocks: readonly Stock[],
    private readonly watchdog: Watchdog,
  ) {}

  async run(): Promise<Outcome> {
    const { bounds, stocks, watchdog } = this;
    const thread = new SolverThread(watchdog);
    try {
      for (let steps = 0; steps <= bounds.steps; steps++) {
        const posed = await watchdog.drive(pose({ ...bounds, steps }, stocks));
        if (!posed) return unknown(watchdog.stop);
        let candidates = 0;
        const answer = await thread.solve(posed[0], () => {
          candidates++;
          this.options.onProgress?.({ steps, candidates });
        });
        if (answer.kind === 'stopped') return unknown(answer.stop);
        if (answer.kind === 'found') {
          await thread.close();
          return await this.deliver({ bounds, stocks, tabulations: posed[1], trees: answer.trees }, steps);
        }
        this.refutedSteps = steps;
      }
      return { verdict: 'none' };
    } catch (error) {
      if (!(error instanceof BivalentError) || error.code !== 'limit') throw error;
      return unknown({ reason: 'capacity', message: error.message });
    } finally {
      await thread.close();
    }
  }

  private async deliver(solution: Solution, steps: number): Promise<Outcome> {
    // The search has just explored these runs many times over, so the time limit need not cover one more pass.
    const { out, signal, maxMemory } = this.options;
    const check = await verify(solution, out ?? 'synthesized', { signal, maxMemory });
    if (check.properties.some(({ verdict }) => verdict !== 'holds')) return unknown(verificationStop(check));
    return { verdict: 'found', protocol: { steps, source: portableSource(solution), check }, solution };
  }
}

export async function runSynthesis(options: SynthesizeOptions): Promise<SynthesisResult> {
  const limits = startClock(options as Limits);
  const stocks = await loadWithin(limits, (watch) => loadStocks(options, watch));
  const watchdog = new Watchdog(limits, 'synthesis');
  if (options.out !== undefined) for (const { loaded } of stocks) assertWritable(options.out, loaded.origin);
  const bounds = boundsOf(options, stocks);
  const synthesis = new Synthesis(options, bounds, stocks, watchdog);
  const { verdict, protocol, stopped, solution } = await synthesis.run();
  const result: SynthesisResult = compact({
    format: 1,
    verdict,
    bounds,
    refutedSteps: synthesis.refutedSteps,
    protocol,
    stopped,
  });
  const { out: file } = options;
  if (file === undefined || !protocol || !solution) return result;
  const source = keepingResult(result, () => save(solution, file));
  return { ...result, protocol: { steps: protocol.steps, source, file, check: protocol.check } };
}
