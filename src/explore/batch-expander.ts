/** Expands a run of stored configurations: by the generated loop where it can, and else by the expander. */
import { grow } from './buffers.js';
import { type Batch, type ExpandLoop, expandLoopNames, expandLoopSource } from './expand-loop.js';
import type { Expander } from './expander.js';
import { Generated } from './generated.js';
import { RenameCache } from './reduction/rename-cache.js';
import type { Symmetry } from './reduction/symmetry.js';
import { STATUS_BITS } from './store/edge-store.js';
import type { Layout } from './store/layout.js';
import type { StateStore } from './store/state-store.js';
import type { PropertyTable } from './tables/property-table.js';
import type { StepTables } from './tables/step-tables.js';

/** The most configurations in a run. */
export const CHUNK = 128;

/** Room for this many successors of each spares most searches from growing the arrays, which slows the loop. */
const USUAL_SUCCESSORS = 32;

/** Compiling the loop again costs as much as expanding about half as many configurations. */
const SETTLED_WORK = 2_000_000;

export interface LoopOptions {
  readonly symmetric: boolean;
  /** From how many configurations on it pays to compile a loop for the layout. */
  readonly specializeAt: number;
  /** Whether edges may be recorded. */
  readonly linking: boolean;
}

export type Filter = (packed: Int32Array, base: number) => boolean;

/** Moves those of `count` configurations that pass to the front, and gives their number. */
function keepOnly(filter: Filter, packed: Int32Array, count: number, words: number): number {
  let kept = 0;
  for (let base = 0; base < count * words; base += words) {
    if (!filter(packed, base)) continue;
    for (let w = 0; w < words; w++) packed[kept * words + w] = packed[base + w];
    kept++;
  }
  return kept;
}

export class BatchExpander implements Batch {
  /** These are about the last run. Its successors are in the expander. */
  count = 0;
  transitions = 0;
  postponed = 0;
  statuses = 0;
  /** As in the edge store, counted from the run's start. */
  readonly rows = new Int32Array(2 * CHUNK);
  /** The answers of the property table that were met, since they were last cleared. */
  readonly answers = new Set<number>();
  /** Of the step to each successor. */
  signatures = new Int32Array(0);
  private readonly lasts = new Int32Array(CHUNK);
  private readonly left = new Int32Array(CHUNK);
  private input = new Int32Array(0);
  private readonly loops = new Map<string, Generated<ExpandLoop> | undefined>();
  private readonly renames: RenameCache | undefined;

  constructor(
    private readonly expander: Expander,
    private readonly tables: StepTables,
    private readonly layout: Layout,
    private readonly properties: PropertyTable,
    private readonly options: LoopOptions,
    symmetry: Symmetry | undefined,
  ) {
    this.renames = symmetry && new RenameCache(expander, symmetry, layout);
  }

  /** It passes over those that `filter` rejects. Only a reduced pass that records no edges may have one. */
  expand(store: StateStore, start: number, end: number, filter?: Filter): void {
    const packed = store.copyOf(start, end);
    const { expander, properties, rows } = this;
    const { words } = this.layout;
    expander.clear(CHUNK * USUAL_SUCCESSORS);
    if (!filter) this.lasts.set(store.signaturesOf(start, end));
    const left = this.runLoop(packed, filter ? keepOnly(filter, packed, end - start, words) : end - start, end);
    expander.count = this.count;
    for (let at = 0; at < left; at++) {
      const k = this.left[at];
      const base = (k < 0 ? ~k : k) * words;
      if (k < 0) expander.look(packed, base);
      else {
        const first = expander.count;
        const status = expander.expand(packed, base);
        this.statuses |= 1 << status;
        rows[2 * k] = first;
        rows[2 * k + 1] = ((expander.count - first) << STATUS_BITS) | status;
      }
      const answer = properties.answerFor(packed, base, expander.nodes);
      if (answer !== 0) this.answers.add(answer);
    }
    this.transitions += expander.transitions;
    this.postponed += expander.postponed;
    this.signatures = grow(this.signatures, expander.count).fill(0, this.count, expander.count);
  }

  /** Only evaluates the properties. */
  judge(store: StateStore, start: number, end: number): void {
    const packed = store.copyOf(start, end);
    const { words } = this.layout;
    this.expander.clear();
    for (let index = 0; index < end - start; index++) {
      this.expander.look(packed, index * words);
      this.answers.add(this.properties.answerFor(packed, index * words, this.expander.nodes));
    }
  }

  /** Lets the generated loop do what it can, and gives the number of configurations that it leaves. */
  private runLoop(packed: Int32Array, count: number, states: number): number {
    const { expander, layout, tables, left } = this;
    const loop = tables.members || count === 0 ? undefined : this.loopFor(states);
    if (!loop) {
      this.count = this.transitions = this.postponed = this.statuses = 0;
      for (let k = 0; k < count; k++) left[k] = k;
      return count;
    }
    const { facts, entries, restingNodes } = tables;
    const { successors, labels, capacity, cache, ample, nodes } = expander;
    this.input = grow(this.input, CHUNK * layout.words);
    this.input.set(packed.subarray(0, count * layout.words));
    this.signatures = grow(this.signatures, capacity);
    this.properties.refresh();
    const { roots, tree, questions } = this.properties;
    const steps = [
      this.input,
      this.lasts,
      facts,
      entries,
      entries.cells,
      cache.starts,
      cache.branches,
      cache.records,
      layout.fields,
    ];
    this.renames?.begin();
    const reducing = [this.renames, this.renames?.cells, ample, ample?.conflicts, ample?.ways, nodes];
    const properties = [roots, roots.cells, tree.edges, tree.edges.cells, questions];
    const written = [left, this.rows, successors, labels, this.signatures];
    const fields = restingNodes.flatMap((known, p) => [
      known,
      layout.fields[4 * p],
      layout.fields[4 * p + 1],
      layout.fields[4 * p + 2],
    ]);
    const values = [...steps, ...properties, ...reducing, ...written, ...fields, ...(this.renames?.masks ?? [])];
    return loop.over(values, count)(count, capacity, this);
  }

  private loopFor(states: number): Generated<ExpandLoop> | undefined {
    const { words, naming, places } = this.layout.plan;
    const { symmetric, specializeAt, linking } = this.options;
    if ((states < specializeAt && this.loops.size === 0) || places.length === 0) return undefined;
    const renames = symmetric && naming.length > 0;
    const width = this.expander.ample?.forecast.width;
    const key = `${words} ${renames} ${width}`;
    if (!this.loops.has(key)) {
      const { classOf } = this.tables.dictionary.system;
      const shape = { words, renames, classOf: symmetric ? classOf : [...classOf.keys()], linking, width };
      const source = expandLoopSource(shape);
      this.loops.set(key, source === undefined ? source : new Generated(expandLoopNames(shape), source, SETTLED_WORK));
    }
    return this.loops.get(key);
  }
}
