/** The conditions of Dwork, Herlihy, Plotkin and Waarts, "Time-Lapse Snapshots", and their workloads. */
import { type Caller, type Invocation, monitor, param, runScript, type Steps, VIOLATED } from 'bivalent';
import { upTo } from '../../parts/range.js';
import { scriptsOf } from '../../parts/snapshot-checks.js';

export function scriptParams(fallback: string, letters: string) {
  return {
    script: param.text(fallback, { description: `a word for each process, split by commas: ${letters}` }),
    n: param.integer(({ script }) => script.split(',').length, { min: 1, description: 'processes' }),
  };
}

/** The code of the processes. `S` scans, and the k-th `letter` of process b is the call `operation(b, k)`. */
export function scripted(object: object, script: string, n: number, letter = 'U', operation = 'update') {
  const words = script.split(',');
  const countAt = (b: number, position: number) => words[b].slice(0, position + 1).split(letter).length - 1;
  const scripts = scriptsOf(words.join('|'), n, {
    S: ['scan'],
    [letter]: ({ process, position }): Invocation => [operation, process, countAt(process, position)],
  });
  return ({ id }: { id: number }): Steps => runScript(object, scripts[id]);
}

/** For each process, the number of its latest update in some set. */
type Vector = readonly number[];

interface Observations {
  /** The updates that have ended, or been returned by a scan that has. Any later call observes them. */
  readonly known: Vector;
  /** What each scan under way observed when it began. */
  readonly scans: ReadonlyMap<Caller, Vector>;
  /** The same for each update that has begun, by process and number. It is `null` once every scan observes that one. */
  readonly updates: readonly (readonly (Vector | null)[])[];
}

const covers = (a: Vector, b: Vector) => b.every((count, q) => a[q] >= count);

function forgetting({ known, scans, updates }: Observations): Observations {
  const observedByAll = (q: number, k: number) => [known, ...scans.values()].every((vector) => vector[q] >= k);
  return { known, scans, updates: updates.map((own, q) => own.map((past, k) => (observedByAll(q, k) ? null : past))) };
}

/**
 * Section 2. In the order made of real time and "this scan returned that update", each scan returns the latest
 * updates before it. That order has no cycle, as a scan returns only updates that have begun. Update k must write k.
 */
export function weakSnapshotOrder(n: number) {
  return monitor<Observations>({
    initial: { known: Array(n).fill(0), scans: new Map(), updates: upTo(n).map(() => [null]) },
    invoke(state, { caller, operation, args: [b] }) {
      if (operation === 'scan') return { ...state, scans: new Map(state.scans).set(caller, state.known) };
      return { ...state, updates: state.updates.with(b, [...state.updates[b], state.known]) };
    },
    respond({ known, scans, updates }, { caller, operation, args: [b, k] }, result: Vector) {
      if (operation !== 'scan') return forgetting({ known: known.with(b, k), scans, updates });
      const pasts = [scans.get(caller), ...result.map((count, q) => updates[q][count])];
      if (!pasts.every((past) => past === null || (past !== undefined && covers(result, past)))) return VIOLATED;
      return forgetting({
        known: known.map((count, q) => Math.max(count, result[q])),
        scans: new Map([...scans].filter(([other]) => other !== caller)),
        updates,
      });
    },
  });
}

/** The name of the k-th Label of process b. Number 0 stands for its initial label. */
export const labelName = (b: number, k: number): string => `${b}.${k}`;

interface Precedence {
  readonly ended: ReadonlySet<string>;
  /** Pairs `a<b`, closed under transitivity. */
  readonly order: ReadonlySet<string>;
}

function ordering(state: Precedence, pairs: readonly (readonly string[])[]): Precedence | typeof VIOLATED {
  const order = new Set(state.order);
  for (const [a, b] of pairs) {
    if (a === b || order.has(`${b}<${a}`)) return VIOLATED;
    const edges = [...order].map((edge) => edge.split('<'));
    const below = [a, ...edges.filter(([, to]) => to === a).map(([from]) => from)];
    const above = [b, ...edges.filter(([from]) => from === b).map(([, to]) => to)];
    for (const from of below) for (const to of above) order.add(`${from}<${to}`);
  }
  return { ...state, order };
}

/**
 * The Ordering axiom of Section 5.1: one order of all Labels fits real time and every Scan. A Scan returns the names of
 * its labels from the least, or `null` if they have no order.
 */
export function timestampOrder(n: number) {
  return monitor<Precedence>({
    initial: { ended: new Set(upTo(n).map((b) => labelName(b, 0))), order: new Set() },
    invoke(state, { operation, args: [b, k] }) {
      const pairs = operation === 'scan' ? [] : [...state.ended].map((earlier) => [earlier, labelName(b, k)]);
      return ordering(state, pairs);
    },
    respond(state, { operation, args: [b, k] }, names: readonly string[] | null) {
      if (operation !== 'scan') return { ...state, ended: new Set([...state.ended, labelName(b, k)]) };
      if (names === null) return VIOLATED;
      const pairs = names.slice(1).map((name, place) => [names[place], name]);
      return ordering(state, pairs);
    },
  });
}
