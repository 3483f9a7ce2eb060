/** Whether some steps of the plain model keep a fair run from progress, whatever the coins say. */
import { findComponents } from '../../explore/components.js';
import type { Pass } from '../../explore/limits.js';
import { confined, isWhole, playsAmong, stepsIn } from '../../model/flips.js';
import { ALMOST_SURE } from '../../model/property.js';
import type { TrapStep } from '../../model/run.js';
import { type Configuration, keyOf, type Move, movesOf } from '../../model/semantics.js';
import type { System } from '../../model/system.js';
import { describeMove } from '../describe.js';
import { loopAt, loopWith, whyNoViolation } from './fair-run.js';

/** A step that a trap is said to have, between configurations that it numbers. */
export interface Claimed {
  readonly from: number;
  readonly to: number;
  readonly process: number;
  isTaken(move: Move, before: Configuration): boolean;
}

const PROPERTY = { kind: 'progress', name: ALMOST_SURE } as const;

function* isConnected(size: number, exits: ReadonlyMap<number, readonly Claimed[]>): Pass<boolean> {
  const graph = {
    size,
    targets: new Int32Array(0),
    expand(node: number) {
      graph.targets = Int32Array.from(exits.get(node) ?? [], ({ to }) => to);
      return graph.targets.length;
    },
  };
  return new Set(yield* findComponents(graph, () => {})).size === 1;
}

/** `steps` as the plain model takes them, with configuration 0 at `entry`. Or else why they are no trap. */
export function* followTrap(
  system: System,
  entry: Configuration,
  steps: readonly Claimed[],
): Pass<{ trap: TrapStep[]; flaw?: string }> {
  const exits = new Map<number, Claimed[]>();
  for (const step of steps) if (!exits.get(step.from)?.push(step)) exits.set(step.from, [step]);
  const configurations = new Map([[0, entry]]);
  const trap: TrapStep[] = [];
  const flawed = (flaw: string) => ({ trap, flaw });
  let loop = loopAt(system, PROPERTY, entry);
  for (const [number, before] of configurations) {
    const own = exits.get(number) ?? [];
    for (const process of new Set(own.map((step) => step.process))) {
      yield;
      const claimed = own.filter((step) => step.process === process);
      const moves = [...movesOf(before, process)];
      const fits = (move: Move, { isTaken, to }: Claimed) =>
        isTaken(move, before) && keyOf(configurations.get(to) ?? move.after) === keyOf(move.after);
      for (const step of claimed) {
        const move = moves.find((one) => fits(one, step));
        if (!move) return flawed(`configuration ${number} of its trap lacks the step to ${step.to}`);
        if (!configurations.has(step.to)) configurations.set(step.to, move.after);
      }
      const plays = confined(playsAmong(moves).filter(isWhole), (k) => claimed.some((step) => fits(moves[k], step)));
      const safe = stepsIn(plays).map((k) => moves[k]);
      if (!claimed.every((step) => safe.some((move) => fits(move, step))))
        return flawed(`a coin can lead out of its trap from configuration ${number}`);
      for (const move of safe) {
        const { to } = claimed.find((step) => fits(move, step)) as Claimed;
        trap.push({ from: number, to, step: describeMove(move) });
        loop = loopWith(system, PROPERTY, loop, move, before);
      }
    }
  }
  const isNumbered = [...configurations.keys(), ...exits.keys()].every((one) => one >= 0 && one < configurations.size);
  if (!isNumbered || !(yield* isConnected(configurations.size, exits)))
    return flawed('the configurations of its trap do not all lead to each other');
  const flaw = whyNoViolation(system, PROPERTY, { end: entry, loop: { ...loop, flips: false }, triggered: false });
  return { trap: trap.sort((a, b) => a.from - b.from), flaw };
}
