import type { CheckpointOptions } from '../../explore/search.js';
import type { Program } from '../../load/program.js';
import type { ExploreOptions } from '../exploration.js';
import type { CheckResult } from '../result.js';

/** The options of `check`. */
export interface CheckOptions extends ExploreOptions, CheckpointOptions {
  /** The names of the properties to check. By default, all that the protocol declares. */
  readonly properties?: readonly string[];
  /** Whether partial-order reduction may be used. With `false`, counts and shortest counterexamples are exact. */
  readonly por?: boolean;
  /** Cross-examines the result in depth, and repeats the check without each reduction and shortcut. */
  readonly audit?: boolean;
  /** @internal The protocol, if another thread has compiled it. */
  readonly program?: Program;
  /** @internal Hears what stands if the check is killed, at its start and whenever that changes. */
  readonly onInterim?: (result: CheckResult) => void;
  /** @internal Set for a further search that a check makes, under a limit of its own. */
  readonly auxiliary?: boolean;
  /** @internal Spares the cross-examination and the search for shorter runs, where no pass is reported as a proof. */
  readonly verdictsOnly?: boolean;
  /** Lists each way in which a run can end. The search then goes on to its end, without symmetry. */
  readonly outcomes?: boolean;
}
