/** A sample of the histories that were given the id of an earlier one, and of the steps on from each id. */
import type { Encoded } from '../../model/value.js';
import type { History, Local } from './dictionary.js';

export interface Merge {
  /** The first process of its class. */
  readonly process: number;
  readonly id: number;
  readonly local: Local;
  readonly history: History;
}

export interface Exit {
  readonly responses: readonly Encoded[];
  readonly target: number;
}

const MOST_MERGES = 4096;
const MOST_EXITS = 100_000;

export class MergeLog {
  merges: Merge[] = [];
  /** How many there were, sampled or not. */
  count = 0;
  private stride = 1;
  private readonly exits: Exit[][][] = [];
  private exitCount = 0;

  note(process: number, id: number, local: Local, history: History, merged: boolean): void {
    if (history.origin >= 0 && this.exitCount++ < MOST_EXITS) {
      this.exits[process] ??= [];
      this.exits[process][history.origin] ??= [];
      this.exits[process][history.origin].push({ responses: history.responses, target: id });
    }
    if (!merged || local.state.pending.kind === 'end' || this.count++ % this.stride !== 0) return;
    if (this.merges.push({ process, id, local, history }) < MOST_MERGES) return;
    this.merges = this.merges.filter((_, k) => k % 2 === 0);
    this.stride *= 2;
  }

  exitsOf(process: number, id: number): readonly Exit[] {
    return this.exits[process]?.[id] ?? [];
  }
}
