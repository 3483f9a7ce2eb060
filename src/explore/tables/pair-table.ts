/** Keys whose second half is below this can be looked up without hashing. */
const ROW = 16;
const ROWS = 4096;
const SCRATCH = 2;

/** `find`, for generated code that has a table with the usual rows as `table`, and its cells as `${table}Cells`. */
export function findInline(table: string, result: string, a: string, b: string, ifAbsent: string): string {
  return `
    const ${result} = ${b} < ${ROW} && ${a} < ${ROWS} ? ((${a} * ${ROW} + ${b}) << 2) | 2 : ${table}.find(${a}, ${b});
    if (${result} < 0 || ${table}Cells[${result} - 2] === 0) ${ifAbsent};`;
}

/** A map from two non-negative integers to two integers, for one thread's inner loop. */
export class PairTable {
  /** Four integers a bucket: the first key plus one, the second key, and the two values. The rows come first. */
  cells: Int32Array;
  private mask = 3;
  private count = 0;
  /** No second key is above this. */
  private most = 0;

  /** Keys whose first half is below `rows` have a bucket of their own. */
  constructor(private readonly rows = ROWS) {
    this.cells = new Int32Array(4 * (rows * ROW + this.mask + 1) + SCRATCH);
  }

  /** Where the two values are in `cells`, or -1. */
  find(a: number, b: number): number {
    if (b > this.most) return -1;
    const at = b < ROW && a < this.rows ? 4 * (a * ROW + b) : this.probe(a, b);
    return this.cells[at] === 0 ? -1 : at + 2;
  }

  /** Adds keys that are not yet there, and gives where their values are. */
  add(a: number, b: number, first: number, second = 0): number {
    this.most = Math.max(this.most, b);
    if (b < ROW && a < this.rows) return this.put(4 * (a * ROW + b), a, b, first, second);
    // Small tables stay sparse, which spares the inner loop most of its probes.
    if (++this.count > this.mask * (this.mask < 2 ** 14 ? 0.25 : 0.7)) this.enlarge();
    return this.put(this.probe(a, b), a, b, first, second);
  }

  /** Puts two values where no key leads, until the next call, and gives where that is. */
  scratch(first: number, second: number): number {
    const at = this.cells.length - SCRATCH;
    this.cells[at] = first;
    this.cells[at + 1] = second;
    return at;
  }

  isScratch(at: number): boolean {
    return at === this.cells.length - SCRATCH;
  }

  /** The bucket that holds the keys, or the empty one where they would go. */
  private probe(a: number, b: number): number {
    const { cells, mask } = this;
    const first = Math.imul(a, 0x9e3779b1);
    const mixed = Math.imul((first ^ (first >>> 16)) + b, 0x85ebca6b);
    for (let bucket = (mixed ^ (mixed >>> 15)) & mask; ; bucket = (bucket + 1) & mask) {
      const at = 4 * (this.rows * ROW + bucket);
      if (cells[at] === 0 || (cells[at] === a + 1 && cells[at + 1] === b)) return at;
    }
  }

  private put(at: number, a: number, b: number, first: number, second: number): number {
    const { cells } = this;
    cells[at] = a + 1;
    cells[at + 1] = b;
    cells[at + 2] = first;
    cells[at + 3] = second;
    return at + 2;
  }

  private enlarge(): void {
    const old = this.cells;
    const hashed = 4 * this.rows * ROW;
    this.mask = 2 * Math.max(this.mask, this.rows - 1) + 1;
    this.cells = new Int32Array(hashed + 4 * (this.mask + 1) + SCRATCH);
    this.cells.set(old.subarray(0, hashed));
    for (let at = hashed; at < old.length - SCRATCH; at += 4) {
      if (old[at] !== 0)
        this.put(this.probe(old[at] - 1, old[at + 1]), old[at] - 1, old[at + 1], old[at + 2], old[at + 3]);
    }
  }
}

/** Numbers sequences of integers: equal sequences lead to the same node. The empty one is node 0. */
export class Trie {
  private size = 1;
  readonly edges = new PairTable();

  child(node: number, value: number): number {
    const found = this.edges.find(node, value);
    if (found >= 0) return this.edges.cells[found];
    this.edges.add(node, value, this.size);
    return this.size++;
  }
}
