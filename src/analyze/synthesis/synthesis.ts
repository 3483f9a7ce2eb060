/** Tries each bound on steps in turn, so that a protocol is a fastest one and a stopped search still says something. */
import { type Limits, type Pass, type Stop, Watchdog } from '../../explore/limits.js';
import { BivalentError, limitError } from '../../model/errors.js';
import { showCount } from '../../model/show.js';
import { assertWritable, keepingResult, verificationStop } from '../consensus-number/witness.js';
import { compact } from '../describe.js';
import { loadWithin, startClock } from '../loading.js';
import { SolverThread } from '../sat/solver-thread.js';
import { portableSource, save, verify } from './deliver.js';
import { type Tabulation, tabulate } from './object-table.js';
import { type LoadedTask, loadTask, tabulateTask } from './own-task.js';
import { countNodes, type Problem, type TaskTable } from './problem.js';
import { isBuiltIn, type Solution } from './protocol-source.js';
import type { SynthesisBounds, SynthesisResult, SynthesizeOptions } from './result.js';
import { loadStocks, type Stock } from './stock.js';
import type { Answer } from './synthesis-worker.js';

const MAX_NODES = 100_000;
const MAX_INPUT_VECTORS = 100_000;

type Outcome = Pick<SynthesisResult, 'verdict' | 'protocol' | 'stopped'> & { solution?: Solution };

export function boundsOf(options: SynthesizeOptions, stocks: readonly Stock[], loaded?: LoadedTask): SynthesisBounds {
  const {
    task = 'consensus',
    k = 1,
    values = loaded?.values.length ?? k + 1,
    processes,
    steps,
    anonymous = false,
  } = options;
  const objects = stocks.map(({ loaded, table, count }) => ({
    type: loaded.name,
    count,
    initial: JSON.parse(table.values[table.initial]),
    invocations: table.calls.map((_, call) => table.invocation(call)),
  }));
  const parsed = (texts: readonly string[]) => texts.map((text) => JSON.parse(text));
  const own = loaded && { values: parsed(loaded.values), outputs: parsed(loaded.outputs) };
  return compact({ task, k, values: [...Array(values).keys()], own, processes, steps, anonymous, objects });
}

/** Throws a `limit` error if the problem is too large to state. */
export function* pose(
  bounds: SynthesisBounds,
  stocks: readonly Stock[],
  task?: TaskTable,
): Pass<[Problem, Tabulation[]]> {
  const { processes, steps, k, anonymous, values, own } = bounds;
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
  const problem = {
    processes,
    steps,
    k,
    anonymous,
    values: values.length,
    outputs: (own?.outputs ?? values).length,
    task,
    tables,
    objects,
  };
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
    private readonly own: LoadedTask | undefined,
  ) {}

  async run(): Promise<Outcome> {
    const { bounds, stocks, watchdog, own } = this;
    const thread = new SolverThread<Problem, Answer, 'candidate'>('synthesis-worker', watchdog);
    try {
      const task = own && (await watchdog.drive(tabulateTask(own, bounds.processes)));
      if (own && !task) return unknown(watchdog.stop);
      for (let steps = 0; steps <= bounds.steps; steps++) {
        const posed = await watchdog.drive(pose({ ...bounds, steps }, stocks, task));
        if (!posed) return unknown(watchdog.stop);
        let candidates = 0;
        const answer = await thread.solve(posed[0], () => {
          candidates++;
          this.options.onProgress?.({ steps, candidates });
        });
        if (answer.kind === 'stopped') return unknown(answer.stop);
        if (answer.kind === 'found') {
          await thread.close();
          return await this.deliver({ bounds, stocks, own, tabulations: posed[1], trees: answer.trees }, steps);
        }
        this.refutedSteps = steps;
      }
      return { verdict: 'none' };
    } catch (error) {
      if (!(error instanceof BivalentError) || error.code !== 'limit') throw own?.locate(error) ?? error;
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
  const { task = 'consensus' } = options;
  const own = isBuiltIn(task) ? undefined : await loadWithin(limits, (watch) => loadTask(task, watch));
  const watchdog = new Watchdog(limits, 'synthesis');
  if (options.out !== undefined && own) assertWritable(options.out, { ...own, kind: 'file' });
  if (options.out !== undefined) for (const { loaded } of stocks) assertWritable(options.out, loaded.origin);
  const bounds = boundsOf(options, stocks, own);
  const synthesis = new Synthesis(options, bounds, stocks, watchdog, own);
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
