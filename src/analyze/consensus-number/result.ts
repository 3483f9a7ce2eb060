/** What `consensusNumber`, `discerning` and `soloConnectivity` return. */
import type { Stop } from '../../explore/limits.js';
import type { Json } from '../../model/run.js';

/** `[operation, ...args]`. */
export type InvocationJson = [operation: string, ...args: Json[]];

/** `null`: true of the states that were enumerated, and there are more. */
export interface Classification {
  /** No call has two outcomes. */
  deterministic: boolean | null;
  /** No call blocks. */
  total: boolean | null;
  /** Some invocation changes nothing, and its response tells the whole state. */
  readable: boolean | null;
  /** The response of every invocation tells the state before it. */
  readModifyWrite: boolean | null;
  /** An object takes a fixed number of calls, each from another process. */
  oneShot: boolean;
}

/** The finite type that a result is about: these invocations, and the states they reach from the initial one. */
export interface Domain {
  description?: string;
  invocations: InvocationJson[];
  /** How many states were enumerated. An object may start in any of them. */
  states: number;
  /** Whether those are all. */
  complete: boolean;
  ports?: number;
}

/** One call for each process, after which every process can tell which team's call came first. */
export interface TeamRace {
  start: Json;
  teams: [InvocationJson[], InvocationJson[]];
  /** The read-only call that a process may need after its own. */
  probe?: InvocationJson;
  /** Where a process makes several calls: the one that follows if its first answers as it would alone, and then these. */
  next?: [(InvocationJson | null)[], (InvocationJson | null)[]];
  probes?: InvocationJson[];
}

/** Why a consensus number is at least, or at most, some figure. */
export interface Bound {
  method:
    | 'trivial'
    | 'team-race'
    | 'n-discerning'
    | 'interfering-functions'
    | 'solo-connectivity'
    | 'port-count'
    | 'known-protocol'
    | 'n-recording';
  /** What it rests on. */
  theorem: string;
  /** What was computed, in a sentence. */
  reason: string;
}

/** The protocol that proves a lower bound. */
export interface Witness {
  processes: number;
  /** Whether `check` proved agreement, validity and wait-freedom. Only a limit can prevent that. */
  verified: boolean;
  /** If it is recoverable: how many a run of that check may have. */
  restarts?: number;
  /** The configurations that `check` explored. */
  states: number;
  /** The protocol file. */
  source: string;
  /** Where it was saved. */
  file?: string;
}

interface TypeResult {
  format: 1;
  type: string;
  domain: Domain;
  /** The limit that ended the analysis, if one did. */
  stopped?: Stop;
}

/** What `consensusNumber` returns. */
export interface ConsensusNumberResult extends TypeResult {
  /** Set if the bounds are for processes that may restart. */
  recoverable?: true;
  atLeast: number;
  /** `null` unless a theorem that applies to this type proves it. */
  atMost: number | null;
  /** The most processes that were to be tried. */
  max: number;
  classification: Classification;
  lowerBound: Bound & { race?: TeamRace };
  upperBound: Bound | null;
  /** If there is no upper bound: why not. */
  noUpperBound?: string;
  witness: Witness;
}

/** What `discerning` returns. */
export interface DiscerningResult extends TypeResult {
  n: number;
  /** `incomplete`: no race was found, and some states were not tried. */
  verdict: 'holds' | 'violated' | 'incomplete';
  race?: TeamRace;
}

/** A state in which no choice of solo responses is connected. */
export interface Disconnection {
  state: Json;
  freePorts: number[];
  /** Calls whose solo responses lie apart however they are chosen. Absent if only several sets together show it. */
  calls?: { port: number; invocation: InvocationJson }[];
}

/** What `soloConnectivity` returns. */
export interface SoloConnectivityResult extends TypeResult {
  k: number;
  verdict: 'holds' | 'violated' | 'incomplete';
  disconnection?: Disconnection;
}
