import type { SimulatedProperty, SimulateResult } from '../../analyze/simulation/result.js';
import { type Colors, colorsFor, count, printable, showParams, type TextOptions } from '../text.js';
import { counterexampleSections, lengthOf } from './check.js';
import { stopSentence } from './stop.js';
import { formatRun } from './trace.js';

function verdictLine(
  { name, kind, counterexample, witness }: SimulatedProperty,
  width: number,
  colors: Colors,
): string {
  const line = (paint: Colors['red'], mark: string, verdict: string, detail: string) =>
    `  ${paint(mark)} ${printable(name).padEnd(width)}  ${paint(verdict)}${detail}`;
  if (counterexample) return line(colors.red, '✗', 'violated', ` ${lengthOf(counterexample)}`);
  if (witness) return line(colors.green, '✓', 'met', ` ${lengthOf(witness)}`);
  return line(colors.yellow, '?', 'incomplete', `: ${kind === 'sometimes' ? 'not met' : 'no violation'} in these runs`);
}

/** A result as `bivalent simulate` prints it. */
export function formatSimulation(result: SimulateResult, options: TextOptions = {}): string {
  const colors = colorsFor(options);
  const { protocol, params, properties, runs, steps, seed, truncated, stopped, unchecked, run } = result;
  const width = Math.max(...properties.map(({ name }) => printable(name).length));
  const traces = counterexampleSections(properties, options);
  return [
    [`${colors.bold(printable(protocol))}  ${showParams(params)}`.trimEnd()],
    properties.map((property) => verdictLine(property, width, colors)),
    ...(run && traces.length === 0 ? [[colors.bold('A run on this schedule'), formatRun(run, options)]] : traces),
    [
      `Simulated ${count(runs, 'run')}, ${count(steps, 'step')} in all, with seed ${seed}. Other runs may differ.`,
      ...(truncated > 0 ? [`Broke off ${count(truncated, 'run')} at the limit of steps.`] : []),
      ...(unchecked.length > 0 ? [`Only "bivalent check" can judge ${printable(unchecked.join(', '))}.`] : []),
      ...(stopped ? [colors.yellow(stopSentence(stopped, 'simulation'))] : []),
    ],
  ]
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}
