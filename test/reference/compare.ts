/** Holds a result of the checker against the reference. Each function throws at a difference. */
import assert from 'node:assert/strict';
import { checkInstance } from '../../src/analyze/check/check.js';
import { instantiate } from '../../src/load/instantiate.js';
import { overflows } from './graph.js';
import { firstPoint } from './processes.js';
import { demonstrates } from './replay.js';
import { countOrbits, judge, outputsOf } from './verdicts.js';

const brief = ({ objects, ...run }) =>
  JSON.stringify(run, (field, value) =>
    ['source', 'locals', 'history'].includes(field) || (field === 'state' && value?.constructor === Object)
      ? undefined
      : value,
  );

/**
 * The result has the reference's verdicts and worst cases, for the `names` that were asked, and all its runs replay.
 * With `shortest`, its counterexamples to safety are as short as can be.
 */
export function expectAgreement(result, graph, { expected = judge(graph), names = undefined, shortest = true } = {}) {
  const reported = result.properties.map(({ name }) => name);
  // Unless it is asked for, it is reported only where something can block.
  const isDue = (name) => name !== 'deadlock-free' || reported.includes(name) || expected[name].verdict === 'violated';
  const asked = names ?? Object.keys(expected).filter(isDue);
  // A failed assert is reported whichever were asked for.
  const unasked = names && !names.includes('assertions') && reported.includes('assertions') ? ['assertions'] : [];
  assert.equal(String(reported.toSorted()), String([...asked, ...unasked].sort()));
  for (const { name, verdict, counterexample, witness, worstCaseSteps } of result.properties) {
    const right = expected[name];
    const run = counterexample ?? witness;
    const differs = (what, found, wanted) => `${what} of "${name}" is ${found}, and the reference has ${wanted}`;
    if (verdict === 'bounded' && overflows(graph) && right.length === undefined) continue;
    assert(verdict === right.verdict, differs('the verdict', verdict, right.verdict));
    // The manual does not say which steps a `quorum` takes.
    if (graph.spec.hasOwnSteps) continue;
    // The checker gives no figure where fairness may be what ends an operation, which an automaton never needs.
    if (worstCaseSteps !== undefined || graph.spec.automaton) {
      assert(worstCaseSteps === right.worstCaseSteps, differs('the worst case', worstCaseSteps, right.worstCaseSteps));
    }
    if (!run) continue;
    assert(demonstrates(graph, name, run), `the run for "${name}" does not replay: ${brief(run)}`);
    // The manual does not say how many steps it takes a fault to strike.
    const isVague = run.steps.some(({ process, fault }) => process === null && fault);
    if (shortest && right.length !== undefined && !isVague) {
      assert(run.steps.length === right.length, differs('the length', run.steps.length, right.length));
    }
  }
}

/** Two checks of every property with no partial-order reduction, of which only the second may use symmetry. */
export function expectCounts(graph, plain, symmetric, permutes) {
  const [found, wanted] = [
    [plain.states, symmetric.states],
    [graph.nodes.length, permutes ? countOrbits(graph) : graph.nodes.length],
  ];
  assert(String(found) === String(wanted), `the states and orbits are ${found}, and the reference has ${wanted}`);
}

/**
 * Walks every history of a program's one task in step with the reference. The instrumented code must do what the
 * original does, and histories that get one key must have one future. That is stricter than comparing the outputs.
 */
export async function expectSoundKeys(program, graph) {
  const futures = new Map();
  const futureOf = ({ request, next }, state) => {
    if (request.kind === 'rest' && !request.local.done) return futureOf(request.local.next('main'), state);
    const output = request.local?.output;
    const { operation, options } = state.pending;
    assert.equal(
      operation ?? options?.length ?? state.output,
      request.operation ?? request.options?.length ?? JSON.stringify(output),
    );
    const answers = Array(request.options?.length ?? { flip: 2, tick: 1 }[operation] ?? 0).keys();
    const future = output ?? `(${[...answers].map((answer) => futureOf(next(answer), state.resume(String(answer))))})`;
    assert.equal(futures.get(state.key) ?? future, future, 'Two histories have one key, and different futures.');
    futures.set(state.key, future);
    return future;
  };
  const system = await instantiate({ program });
  futureOf(firstPoint(graph.spec, 0, undefined), system.start(0, system.inputs.values[0]));
}

/** The search reaches each output of a program that the reference does, and no other. */
export async function expectOutputs(program, graph, spin = false) {
  const params = { spin, outputs: JSON.stringify(outputsOf(graph)) };
  const result = await checkInstance({ program, params }, { workers: 1, maxStates: 1000 });
  const unmet = result.properties.filter(({ verdict }) => verdict !== 'holds').map(({ name }) => name);
  assert.deepEqual(unmet, spin ? ['wait-free'] : []);
  return result;
}
