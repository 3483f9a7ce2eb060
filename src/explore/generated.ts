/**
 * Generated code over typed arrays. V8 treats the arrays as constants if only one closure was ever made of the code,
 * and then drops most of the checks around each access. That halves the time of a loop that waits for memory.
 */

/** Compiling again pays only for arrays that stay. This much work on the same ones is a first sign that they will. */
const SETTLED_WORK = 100_000;

type Factory<Code> = (...arrays: object[]) => Code;

let compilations = 0;

export class Generated<Code> {
  private factory: Factory<Code> | undefined;
  private code: Code | undefined;
  private arrays: readonly object[] = [];
  private patience = SETTLED_WORK;
  /** How much work is left until the code is compiled again. */
  private due = 0;

  /** `source` is the body of a function that gives the code. It calls the arrays by `names`. */
  constructor(
    private readonly names: readonly string[],
    private readonly source: string,
  ) {}

  /** The code for `arrays`, which is about to handle `work` items. */
  over(arrays: readonly object[], work: number): Code {
    this.due -= work;
    if (this.factory && !this.isOver(arrays)) {
      this.code = this.factory(...arrays);
      this.due = this.patience;
    } else if (this.due <= 0) {
      if (this.factory) this.patience *= 2;
      // V8 shares the code of equal texts, so the comment makes this one differ.
      const body = `const [${this.names}] = arrays;\n${this.source}\n// ${++compilations}`;
      this.factory = new Function('...arrays', body) as Factory<Code>;
      this.code = this.factory(...arrays);
      this.due = Number.POSITIVE_INFINITY;
    }
    this.arrays = arrays;
    return this.code as Code;
  }

  private isOver(arrays: readonly object[]): boolean {
    for (let k = 0; k < arrays.length; k++) if (arrays[k] !== this.arrays[k]) return false;
    return true;
  }
}
