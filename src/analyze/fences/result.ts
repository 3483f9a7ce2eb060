import type { Stop } from '../../explore/limits.js';
import type { MemoryModel } from '../../model/protocol.js';
import type { Json, Source } from '../../model/run.js';
import type { PropertyResult } from '../result.js';

/** Lines after which fences make the properties pass, none of which can be spared. */
export interface FenceSet {
  lines: Source[];
  verdict: 'holds' | 'bounded';
  /** As in the coverage of the check that it passed. */
  bounds: string[];
  assumptions: string[];
}

/** What `fences` returns. */
export interface FencesResult {
  format: 1;
  protocol: string;
  params: Record<string, Json>;
  memory: MemoryModel;
  /** The names of those that were checked. */
  properties: string[];
  /** From the smallest. A protocol that needs no more fences has one, with no lines. */
  sets: FenceSet[];
  /** Whether those are all. */
  complete: boolean;
  checks: number;
  /** If no set will do: a property with a run that no further fence would stop. */
  unfixable?: PropertyResult;
  stopped?: Stop;
}
