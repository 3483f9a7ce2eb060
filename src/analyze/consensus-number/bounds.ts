/** Applies to a type the theorems that are valid for its class. */
import type { Pass } from '../../explore/limits.js';
import { showCount } from '../../model/show.js';
import { classify, isInterfering } from './classify.js';
import type { KnownProtocol } from './known-protocols.js';
import { type Observer, oneCallEach, RaceSearch } from './race.js';
import { recording } from './recording.js';
import type { Bound, Classification } from './result.js';
import { severalCalls } from './scripts.js';
import { findDisconnection, obliviousPorts } from './solo-connectivity.js';
import { enumerate, type Reach, type TypeTable } from './type-table.js';

const RUPPERT = 'Ruppert, "Determining Consensus Numbers"';
const HERLIHY = 'Herlihy, "Wait-Free Synchronization"';
const BOOSTERS = 'Herlihy and Ruppert, "On the Existence of Booster Types"';
const RECOVERABLE =
  'Delporte-Gallet, Fatourou, Fauconnier and Ruppert, "When Is Recoverable Consensus Harder Than Consensus?"';
const OVENS = 'Ovens, "Determining Recoverable Consensus Numbers"';

export interface Scope {
  readonly max: number;
  readonly maxWithScripts: number;
  readonly maxStates: number;
  readonly ports?: number;
  readonly recoverable?: boolean;
  readonly known?: KnownProtocol;
}

/** Whenever {@link run} is abandoned, the fields hold what has been proved by then. */
export class Bounds {
  readonly reach: Reach = { states: [], complete: false };
  readonly races: RaceSearch;
  classification: Classification;
  upper: { readonly atMost: number; readonly bound: Bound } | undefined;
  noUpperBound = 'The analysis stopped early.';

  constructor(
    private readonly table: TypeTable,
    private readonly scope: Scope,
  ) {
    this.races = new RaceSearch(table, this.reach, scope.ports);
    const oneShot = scope.ports !== undefined;
    this.classification = { deterministic: null, total: null, readable: null, readModifyWrite: null, oneShot };
  }

  /** The most processes that are still worth trying. */
  private get goal(): number {
    return Math.min(this.scope.max, this.upper?.atMost ?? this.scope.max);
  }

  /** The known protocol, if it serves more processes than any race that was found. */
  get known(): { protocol: KnownProtocol; n: number } | undefined {
    const { known: protocol, max } = this.scope;
    const n = Math.min(max, protocol?.processes ?? 0);
    return protocol && n > this.races.size ? { protocol, n } : undefined;
  }

  get atLeast(): number {
    return this.known?.n ?? this.races.size;
  }

  *run(): Pass {
    const { table, reach } = this;
    const { maxStates, ports, recoverable } = this.scope;
    yield* enumerate(table, reach, maxStates, ports);
    const { classification, probes } = yield* classify(table, reach, ports !== undefined);
    this.classification = classification;
    const obstacle = this.obstacle();
    if (recoverable) return yield* this.boundByRecording(obstacle, probes);
    if (!obstacle && ports === undefined && (yield* isInterfering(table, reach))) {
      this.prove(2, 'interfering-functions', `${HERLIHY}, Theorem 7`, 'Every two calls commute or overwrite.');
    }
    // A probe would be a second call, and a process has one port.
    const observers: Observer[] = ports === undefined ? probes.map((probe) => ({ probe })) : [];
    if (!classification.readable || ports !== undefined) observers.push('response');
    for (const observer of this.known ? [] : observers) yield* this.races.run(oneCallEach(table, observer), this.goal);

    if (obstacle) this.noUpperBound = obstacle;
    else if (ports === undefined) yield* this.boundByDiscerning();
    else yield* this.boundByConnectivity(ports);
    if (ports !== undefined || this.known || this.atLeast >= this.goal) return;
    yield* this.races.run(severalCalls(table, probes), Math.min(this.goal, this.scope.maxWithScripts));
    if (!obstacle && this.atLeast === this.scope.max) this.noUpperBound = this.allTried;
  }

  private get allTried(): string {
    return `No more than ${this.goal} ${this.goal === 1 ? 'process was' : 'processes were'} tried.`;
  }

  private *boundByRecording(obstacle: string | undefined, [read]: readonly number[]): Pass {
    const { table, goal } = this;
    const { readable } = this.classification;
    this.noUpperBound = obstacle ?? this.noUpperBound;
    if (obstacle) return;
    const search = readable ? this.races : new RaceSearch(table, this.reach);
    yield* search.run(recording(table, readable ? read : undefined), goal);
    const n = search.size + 1;
    const reason = `The type is not ${n}-recording: in no race of ${n} does the state tell which team went first.`;
    if (n <= goal) this.prove(n - 1, 'n-recording', OVENS, reason);
    else
      this.noUpperBound = readable
        ? this.allTried
        : `The type is ${goal}-recording, which settles nothing, as it is not readable.`;
  }

  /** Why no theorem can give an upper bound. */
  private obstacle(): string | undefined {
    const { type, calls } = this.table;
    const { deterministic, total, oneShot } = this.classification;
    const untried = Object.keys(type.operations).find((name) => !calls.some(({ operation }) => operation === name));
    if (untried) return `The type lists no invocation of "${untried}", which may make it stronger.`;
    if (total === false) return 'A call can block, and the theorems are about operations that always answer.';
    if (!oneShot && type.seesCaller) return 'The operations see their caller, so the states depend on the processes.';
    if (!oneShot && deterministic === false) return 'The type is nondeterministic, and it is not one-shot.';
    if (this.reach.complete) return undefined;
    return `The type has more than ${showCount(this.scope.maxStates)} states, and a bound must cover them all.`;
  }

  private prove(atMost: number, method: Bound['method'], theorem: string, reason: string): void {
    this.upper = { atMost, bound: { method, theorem, reason } };
  }

  private *boundByDiscerning(): Pass {
    const { goal, races } = this;
    const exact = this.classification.readable || this.classification.readModifyWrite;
    // In those two classes the races have shown all that the state would.
    const discerning = exact && !this.known ? races : new RaceSearch(this.table, this.reach);
    if (discerning !== races && this.atLeast < goal) yield* discerning.run(oneCallEach(this.table, 'state'), goal);
    if (discerning.size === goal || this.atLeast === goal) {
      const undecided = `The type is ${goal}-discerning, which settles nothing, as it is neither readable nor read-modify-write.`;
      this.noUpperBound = this.atLeast === goal ? this.allTried : undecided;
      return;
    }
    const n = discerning.size + 1;
    const fact = `The type is not ${n}-discerning: in every race of ${n}, some process cannot tell which team won.`;
    const reason = exact ? fact : `${fact} So even with a read of the whole state added, it could not serve ${n}.`;
    this.prove(n - 1, 'n-discerning', RUPPERT, reason);
  }

  private *boundByConnectivity(ports: number): Pass {
    const model = 'A process uses at most one port of an object.';
    this.prove(ports, 'port-count', `${BOOSTERS}, Section 3`, `An object serves no more than its ports. ${model}`);
    for (let k = this.races.size + 1; k <= Math.min(this.scope.max, ports); k++) {
      if (yield* findDisconnection(this.table, obliviousPorts(this.table, ports), k)) continue;
      const reason = `The type is ${k}-solo-connected, so not even other types can boost it to ${k}. ${model}`;
      return this.prove(k - 1, 'solo-connectivity', `${BOOSTERS}, Theorem 3.2 and Corollary 3.3`, reason);
    }
  }

  get lower(): Bound {
    const { atLeast: n, known } = this;
    const race = this.races.best;
    const { deterministic, readable, readModifyWrite, oneShot } = this.classification;
    if (n === 1) {
      return { method: 'trivial', theorem: 'the definition of consensus', reason: 'One process decides its input.' };
    }
    if (known) return { method: 'known-protocol', theorem: known.protocol.theorem, reason: known.protocol.idea };
    if (race?.recording) {
      return { method: 'n-recording', theorem: RECOVERABLE, reason: `The type is readable and ${n}-recording.` };
    }
    if (typeof race?.observer === 'object' && 'probes' in race.observer) {
      const reason = `With several calls each, ${n} processes can agree on one of two teams that has begun.`;
      return { method: 'team-race', theorem: `the reduction to team consensus in ${RUPPERT}`, reason };
    }
    if (deterministic && oneShot) {
      const reason = `The type is deterministic and not ${n}-solo-connected.`;
      return { method: 'solo-connectivity', theorem: `${BOOSTERS}, Theorem 3.4`, reason };
    }
    if (deterministic && (readable || readModifyWrite)) {
      const reason = `The type is ${readable ? 'readable' : 'read-modify-write'} and ${n}-discerning.`;
      return { method: 'n-discerning', theorem: RUPPERT, reason };
    }
    const reason = `Each of ${n} processes can tell which of two teams called first.`;
    return { method: 'team-race', theorem: `the reduction to team consensus in ${RUPPERT}`, reason };
  }
}
