/**
 * All the steps of a process from one configuration, as a record. Which slots they read depends on what they have read
 * so far, so a decision tree over those leads from a resting node to its record. Records hold for one layout.
 */
import { grow } from '../buffers.js';

/** A record begins with these. `WAYS` also counts the steps that repeat another, and `STEPS` does not. */
export const [IS_SURE, STEPS, WAYS, DUTIES, FIRST_STEP, HEADER] = [0, 1, 2, 3, 4, 5];
/** A step is these, and then the bits that it flips in each word. `FOOTPRINT` is as in ../reduction/commuting.ts. */
export const [LOCAL, FLAGS, FOOTPRINT, FLIPS] = [0, 1, 2, 3];

/** The record of a process that has ended. */
export const NO_STEPS = 0;

/** In place of a slot, for steps that depend on who takes them. */
export const WHO = 0;

/** It starts afresh beyond these. A breadth-first search seldom comes back to what it met long ago. */
const MOST_INTEGERS = 2 ** 22;
const MOST_BRANCHES = 2 ** 18;
const USUAL_NODES = 4096;
const FIRST_SIZE = 2 ** 12;
const GROWTH = 8;

const hashInline = (fork: string, value: string) =>
  `(Math.imul(Math.imul(${fork}, 0x85ebca6b) + ${value} | 0, 0x9e3779b1) >>> 10) << 2`;

function hashOf(fork: number, value: number): number {
  return (Math.imul((Math.imul(fork, 0x85ebca6b) + value) | 0, 0x9e3779b1) >>> 10) << 2;
}

/** `find`, for generated code that has `starts`, `branches`, `fields` and `input`. */
export const FIND_RECORD = `const findRecord = (process, node, base) => {
    if (node << 1 >= starts.length) return -1;
    let fork = starts[node << 1], slot = starts[(node << 1) | 1];
    while (fork > 0) {
      const value = slot === ${WHO} ? process : (input[base + fields[slot << 2]] >> fields[(slot << 2) | 1]) & fields[(slot << 2) | 2];
      let at = (${hashInline('fork', 'value')}) & (branches.length - 1);
      for (; branches[at] !== fork || branches[at | 1] !== value; at = (at + 4) & (branches.length - 1))
        if (branches[at] === 0) return -1;
      fork = branches[at | 2];
      slot = branches[at | 3];
    }
    return ~fork;
  };`;

export class StepCache {
  records = new Int32Array(FIRST_SIZE);
  /** Where the next record goes. */
  end = 0;
  /** A link is the number of a fork and the slot that it reads, or the complement of a record, or 0. This has one for each node. */
  starts = new Int32Array(2 * USUAL_NODES);
  /** A hash table with four integers a bucket: a fork, a value, and a link. */
  branches = new Int32Array(FIRST_SIZE);
  private branchCount = 0;
  private forks = 0;
  /** Records from here on are not in the tree. */
  private kept = 0;
  private blank = 0;

  /** Where the record is, or -1. `fields` are the layout's. */
  find(process: number, node: number, words: Int32Array, fields: Int32Array): number {
    const { starts, branches } = this;
    if (2 * node >= starts.length) return -1;
    const mask = branches.length - 1;
    let fork = starts[2 * node];
    let slot = starts[2 * node + 1];
    while (fork > 0) {
      const value = slot === WHO ? process : (words[fields[4 * slot]] >>> fields[4 * slot + 1]) & fields[4 * slot + 2];
      let at = hashOf(fork, value) & mask;
      for (; branches[at] !== fork || branches[at + 1] !== value; at = (at + 4) & mask)
        if (branches[at] === 0) return -1;
      fork = branches[at + 2];
      slot = branches[at + 3];
    }
    return ~fork;
  }

  /** Makes `records` at least this long. */
  reserve(length: number): Int32Array {
    if (length > this.records.length)
      this.records = grow(this.records, Math.max(length, Math.min(GROWTH * length, 2 * MOST_INTEGERS)));
    return this.records;
  }

  /** Puts the last record into the tree. `reads` has `length` integers: each slot that was read, and its value. */
  keep(node: number, reads: Int32Array, length: number, record: number): void {
    while (8 * this.branchCount + 4 * length >= this.branches.length) this.enlarge();
    this.starts = grow(this.starts, 2 * node + 2);
    let links = this.starts;
    let link = 2 * node;
    for (let k = 0; k < length; k += 2) {
      if (links[link] === 0) {
        links[link] = ++this.forks;
        links[link + 1] = reads[k];
      }
      link = this.branch(links[link], reads[k + 1]) + 2;
      links = this.branches;
    }
    links[link] = ~record;
    this.kept = this.end;
  }

  /** Voids the records that were found or made so far, since it may drop some. */
  tidy(): void {
    if (this.kept > MOST_INTEGERS || this.branchCount > MOST_BRANCHES) this.clear();
    this.end = this.kept;
  }

  /** The first `blank` integers stay 0, as the record `NO_STEPS`. */
  clear(blank = this.blank): void {
    if (this.kept > this.blank) {
      this.starts.fill(0);
      this.branches.fill(0);
    }
    this.reserve(blank).fill(0, 0, blank);
    this.end = this.kept = this.blank = blank;
    this.branchCount = this.forks = 0;
  }

  /** The bucket of a branch, which it adds if need be. */
  private branch(fork: number, value: number): number {
    const { branches } = this;
    const mask = branches.length - 1;
    let at = hashOf(fork, value) & mask;
    for (; branches[at] !== 0; at = (at + 4) & mask) if (branches[at] === fork && branches[at + 1] === value) return at;
    branches[at] = fork;
    branches[at + 1] = value;
    this.branchCount++;
    return at;
  }

  private enlarge(): void {
    const old = this.branches;
    this.branches = new Int32Array(4 * old.length);
    this.branchCount = 0;
    for (let from = 0; from < old.length; from += 4) {
      if (old[from] === 0) continue;
      const at = this.branch(old[from], old[from + 1]);
      this.branches[at + 2] = old[from + 2];
      this.branches[at + 3] = old[from + 3];
    }
  }
}
