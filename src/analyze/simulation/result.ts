import type { Stop } from '../../explore/limits.js';
import type { Property } from '../../model/property.js';
import type { Json, Run } from '../../model/run.js';

/** What some runs have shown of one property. */
export interface SimulatedProperty {
  name: string;
  kind: Property['kind'];
  /** `met` is for a "sometimes" property. Some runs prove nothing of all, so there is no `holds`. */
  verdict: 'violated' | 'met' | 'incomplete';
  counterexample?: Run;
  witness?: Run;
}

/** What `simulate` returns. */
export interface SimulateResult {
  format: 1;
  protocol: string;
  params: Record<string, Json>;
  seed: number;
  /** How many runs were made. */
  runs: number;
  /** Their steps, in all. */
  steps: number;
  /** How many of them could have gone on after `maxSteps`. */
  truncated: number;
  /** The limit that ended the simulation, if one did. */
  stopped?: Stop;
  properties: SimulatedProperty[];
  /** The properties of endless runs, which a simulation cannot judge. */
  unchecked: string[];
  /** With a schedule: the first run that follows it. */
  run?: Run;
}
