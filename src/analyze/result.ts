import type { Stop } from '../explore/limits.js';
import type { FaultSummary } from '../model/faults.js';
import type { Property } from '../model/property.js';
import type { MemoryModel } from '../model/protocol.js';
import type { Json, Run, Source } from '../model/run.js';
import type { ProcessFaults } from '../model/system.js';

/**
 * - `holds`: in every run.
 * - `violated`: in some run.
 * - `bounded`: in every run up to a declared bound, which some run reached.
 * - `incomplete`: the search stopped early, and found no violation.
 */
export type Verdict = 'holds' | 'violated' | 'bounded' | 'incomplete';

/** The verdict on one property, with the run that shows it. */
export interface PropertyResult {
  name: string;
  kind: Property['kind'];
  verdict: Verdict;
  counterexample?: Run;
  /** For a "sometimes" property that holds: a run that meets it. */
  witness?: Run;
  /** Set if a run settles it, but a limit kept that run from being rebuilt. It tells of the limit. */
  missingRun?: string;
  /** For `wait-free`, if it holds: the most steps that one process takes in one operation. */
  worstCaseSteps?: number;
}

/** A sign that a result says less than it seems to. */
export interface Warning {
  code: string;
  message: string;
  source?: Source;
}

/** What a search ranged over. */
export interface Coverage {
  processes: number;
  /** What each is called, as in `acceptor1`. Present if the protocol has roles. */
  names?: string[];
  inputVectors: number;
  faults: FaultSummary[];
  processFaults: ProcessFaults;
  /** For the properties of fair runs. */
  fairness: 'weak' | 'strong';
  /** Results of 0.1.0 lack it, and are about `sc`. */
  memory: MemoryModel;
  /** The cuts and other bounds that some run reached. */
  bounds: string[];
  reductions: string[];
  /** Each condition that a pass rests on and that was not tested, as a sentence. Results of 0.1.0 lack it. */
  assumptions: string[];
  /** The properties that the spec turns off. */
  unchecked?: string[];
}

/** What every result of a search has. It holds no timings, so equal checks give equal results. */
export interface SearchResult {
  format: 1;
  protocol: string;
  params: Record<string, Json>;
  /** Whether every reachable configuration was explored. */
  complete: boolean;
  /** The limit that ended the search, if one did. */
  stopped?: Stop;
  coverage: Coverage;
  warnings: Warning[];
}

/** The same check again, without one reduction or shortcut. */
export interface Repeat {
  without: string;
  states: number;
  /** The properties that it decided, all as the check did. On the others it found nothing before a limit stopped it. */
  confirmed: string[];
}

/** What `--audit` covered. It found no fault there, or it would have thrown. */
export interface Audit {
  /** The pairs of histories with one local state that were followed. */
  merges: number;
  /** The random runs of the text as written, and their steps. */
  runs: number;
  steps: number;
  repeats: Repeat[];
}

/** How a process stands once a run has ended. */
export type Ending = 'returned' | 'idle' | 'blocked' | 'cut' | 'failed' | 'crashed' | 'byzantine';

/** One way in which runs end. */
export interface FinalOutcome {
  /** For each process. */
  endings: Ending[];
  /** For each process, or `null` if it has none. */
  outputs: Json[];
  /** The state of each object that does not always end as it began. */
  objects: Record<string, Json>;
}

/** What `check` returns. */
export interface CheckResult extends SearchResult {
  /** The configurations found, or their classes under symmetry. */
  states: number;
  transitions: number;
  /** The most steps needed to reach one of them. */
  depth: number;
  properties: PropertyResult[];
  /** On request, unless a limit came first. They are all that there are if the search is `complete`. */
  outcomes?: FinalOutcome[];
  audit?: Audit;
}
