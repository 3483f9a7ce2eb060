/** Follows each chain of accesses that a process can make in one step, and writes the record of those steps. */
import { protocolError } from '../../model/errors.js';
import { BLOCKS_AFTER_FLIP, type Turn } from '../../model/flips.js';
import { callPatrol } from '../../model/guard.js';
import type { Encoded } from '../../model/value.js';
import { grow } from '../buffers.js';
import type { AmpleSets } from '../reduction/ample-sets.js';
import { footprintOf } from '../reduction/commuting.js';
import type { Layout } from '../store/layout.js';
import { MAX_SLOTS } from './dictionary.js';
import { Duties } from './duties.js';
import {
  DUTIES,
  FIRST_STEP,
  FLAGS,
  FLIPS,
  FOOTPRINT,
  HEADER,
  IS_SURE,
  LOCAL,
  STEPS,
  type StepCache,
  WAYS,
  WHO,
} from './step-cache.js';
import {
  BOUNDED,
  BRANCH,
  HELD,
  LEEWAY,
  OPTIONAL,
  OUTSIDE,
  prospectOf,
  SOME_OUTCOME,
  SOME_SURE,
  SURE,
  VOID,
  weightOf,
} from './step-flags.js';
import { LISTED, RULES_OUT, SEES_CALLER, type StepTables } from './step-tables.js';

/** Steps that are in the tables run no protocol code, so one with very many ways must call the patrol itself. */
const PATROL_MASK = 4095;

export class StepWalker {
  /** The bounds that were met. */
  readonly bounds = new Set<string>();
  /** Only where fairness matters. */
  private readonly duties: Duties | undefined;
  /** The forks so far in the step under way. Only where chances count. */
  private route: Turn[] | undefined;
  private ample: AmpleSets | undefined;
  private process = 0;
  private origin = 0;
  private words = 0;
  /** The configuration before the step, and in the middle of it. */
  private source: Int32Array = new Int32Array(0);
  private partial = new Int32Array(0);
  /** Where the first step goes, and how many there are. */
  private first = 0;
  private count = 0;
  /** Each slot that was read, with its value before the step. */
  private readonly reads = new Int32Array(2 * MAX_SLOTS);
  private readCount = 0;
  private readonly isRead = new Uint8Array(MAX_SLOTS);
  private isWorthKeeping = true;
  private buckets = new Int32Array(64);

  constructor(
    private readonly tables: StepTables,
    private readonly layout: Layout,
    private readonly cache: StepCache,
  ) {
    this.duties = tables.dictionary.system.memory.safetyOnly ? undefined : new Duties(tables.flags);
  }

  /** The duties that are enabled where a record holds. */
  dutiesOf(record: number): readonly Encoded[] {
    return this.duties?.lists[this.cache.records[record + DUTIES]] ?? [];
  }

  /** Gives the record of `process` at `node` in `source`. What `ample` needs to know comes after its header. */
  walk(process: number, node: number, source: Int32Array, ample: AmpleSets | undefined): number {
    const { cache, duties, reads } = this;
    const record = cache.end;
    this.process = process;
    this.origin = node;
    this.ample = ample;
    this.source = source;
    this.words = this.layout.words;
    this.partial = grow(this.partial, this.words);
    for (let w = 0; w < this.words; w++) this.partial[w] = source[w];
    for (; this.readCount > 0; this.readCount -= 2) this.isRead[reads[this.readCount - 2]] = 0;
    this.first = record + HEADER + (ample?.summaryLength ?? 0);
    this.count = 0;
    this.isWorthKeeping = true;
    this.route = this.tables.dictionary.system.memory.weighs ? [] : undefined;
    duties?.begin();
    ample?.begin();
    const isSure = this.follow(node, 0, 0) === SURE;
    const records = cache.reserve(this.first);
    records[record + IS_SURE] = isSure ? 1 : 0;
    records[record + DUTIES] = duties ? duties.end(records, this.first + FLAGS, FLIPS + this.words) : 0;
    records[record + FIRST_STEP] = this.first;
    records[record + WAYS] = this.count;
    records[record + STEPS] = this.count > 1 ? this.dropRepeats() : this.count;
    ample?.summarize(process, this.layout.read(source, 0, process), isSure, records, record + HEADER);
    cache.end = this.first + records[record + STEPS] * (FLIPS + this.words);
    if (this.isWorthKeeping) cache.keep(node, reads, this.readCount, record);
    return record;
  }

  /** The entry of `node`, whose slot holds `state`. */
  private entryOf(node: number, slot: number, state: number): number {
    const { tables } = this;
    if (tables.facts[4 * node + 1] & SEES_CALLER) this.noteRead(WHO, this.process);
    // A slot with no bits holds 0 for as long as the layout lasts.
    if (this.layout.fields[4 * slot + 2] !== 0) this.noteRead(slot, state);
    return tables.entryOf(this.process, node, state);
  }

  private noteRead(slot: number, value: number): void {
    if (this.isRead[slot] === 1) return;
    this.isRead[slot] = 1;
    this.reads[this.readCount++] = slot;
    this.reads[this.readCount++] = value;
  }

  /**
   * Explores the rest of a step from `partial`, and gives its prospect. Unless that is SURE, no fair run has to take any
   * way through it.
   */
  private follow(node: number, flags: number, footprint: number): number {
    const { tables, duties } = this;
    const slot = tables.facts[4 * node];
    const before = this.layout.read(this.partial, 0, slot);
    const entry = this.entryOf(node, slot, before);
    const { cells } = tables.entries;
    if (cells[entry] !== LISTED) {
      const after = cells[entry + 1];
      if (tables.entries.isScratch(entry)) this.isWorthKeeping = false;
      this.ample?.noteAccess(node, before, after);
      this.emit(
        cells[entry],
        slot,
        after,
        flags,
        footprint | footprintOf(tables.facts[4 * node + 3], before !== after),
      );
      return SURE;
    }
    const first = this.count;
    duties?.enter();
    const weights = this.followList(node, cells[entry + 1], before, flags, footprint);
    const prospect = prospectOf(weights, tables.facts[4 * node + 1] & RULES_OUT ? VOID : HELD);
    duties?.leave(prospect, first, this.count);
    if (prospect !== SURE && weights & SOME_SURE) {
      for (let k = first; k < this.count; k++)
        this.cache.records[this.first + k * (FLIPS + this.words) + FLAGS] |= OPTIONAL;
    }
    return prospect;
  }

  /** Explores each way of a list, and gives what they add up to. The slot of `node` holds `before`. */
  private followList(node: number, list: number, before: number, flags: number, footprint: number): number {
    const { tables, layout, partial, route } = this;
    const slot = tables.facts[4 * node];
    const bit = tables.facts[4 * node + 3];
    this.ample?.noteAccess(node, before, before);
    let weights = 0;
    for (let at = list + 1, end = at + 3 * tables.lists[list]; at < end; at += 3) {
      const target = tables.lists[at];
      const after = tables.lists[at + 1];
      const own = tables.lists[at + 2];
      const chance = route && tables.flags.notesOf(own).chance;
      route?.push({ way: (at - list - 1) / 3, chance });
      if (own === BRANCH) {
        const state = layout.read(partial, 0, after);
        const entry = this.entryOf(~target, after, state);
        weights |= this.followList(~target, tables.entries.cells[entry + 1], state, flags, footprint | bit);
        route?.pop();
        continue;
      }
      const changes = after !== before;
      if (changes) this.ample?.noteAccess(node, before, after);
      const all = tables.flags.join(flags, own & ~LEEWAY);
      const touched = footprint | footprintOf(bit, changes);
      let rest = SURE;
      if (target >= 0) this.emit(target, slot, after, all, touched);
      else if (!changes) rest = this.follow(~target, all, touched);
      else {
        if (layout.write(partial, 0, slot, after)) rest = this.follow(~target, all, touched);
        else this.emit(0, slot, after, all, touched);
        layout.write(partial, 0, slot, before);
      }
      route?.pop();
      if (chance && rest !== SURE) throw protocolError(BLOCKS_AFTER_FLIP, tables.stateAt(node).source);
      weights |= SOME_OUTCOME | weightOf(own, rest);
      this.duties?.addWay(own, rest);
    }
    return weights;
  }

  private emit(local: number, slot: number, state: number, own: number, footprint: number): void {
    const { tables, words, source, partial, route } = this;
    const flags = route?.some(({ chance }) => chance)
      ? tables.flags.join(own, tables.flags.of(0, { route: [...route] }))
      : own;
    if ((this.count & PATROL_MASK) === PATROL_MASK) callPatrol(tables.stateAt(this.origin).source);
    const at = this.first + this.count++ * (FLIPS + words);
    const records = this.cache.reserve(at + FLIPS + words);
    for (let w = 0; w < words; w++) records[at + FLIPS + w] = partial[w];
    const fits = this.layout.write(records, at + FLIPS, slot, state);
    for (let w = 0; w < words; w++) records[at + FLIPS + w] ^= source[w];
    records[at + LOCAL] = local;
    records[at + FLAGS] = fits ? flags : flags | OUTSIDE;
    records[at + FOOTPRINT] = footprint;
    this.ample?.noteArrival(this.process, this.origin, local);
    if (flags & BOUNDED) this.bounds.add(tables.flags.notesOf(flags).bound as string);
  }

  /** Keeps the first of each group of equal steps, and gives how many are left. */
  private dropRepeats(): number {
    const { first, count } = this;
    const { records } = this.cache;
    const length = FLIPS + this.words;
    const mask = (-1 >>> Math.clz32(2 * count)) | 0;
    this.buckets = grow(this.buckets, mask + 1);
    const { buckets } = this;
    for (let bucket = 0; bucket <= mask; bucket++) buckets[bucket] = 0;
    let end = first;
    for (let at = first; at < first + count * length; at += length) {
      let hash = 0;
      for (let k = 0; k < length; k++)
        if (k !== FOOTPRINT) hash = Math.imul(hash ^ (hash >>> 15) ^ records[at + k], 0x9e3779b1);
      let bucket = (hash ^ (hash >>> 15)) & mask;
      while (buckets[bucket] !== 0 && !areEqual(records, buckets[bucket], at, length)) bucket = (bucket + 1) & mask;
      if (buckets[bucket] !== 0) continue;
      buckets[bucket] = end;
      for (let k = 0; k < length; k++) records[end++] = records[at + k];
    }
    return (end - first) / length;
  }
}

function areEqual(records: Int32Array, one: number, other: number, length: number): boolean {
  for (let k = 0; k < length; k++) if (k !== FOOTPRINT && records[one + k] !== records[other + k]) return false;
  return true;
}
