/**
 * Generated code over typed arrays. V8 treats the arrays as constants if only one closure was ever made of the code,
 * and then drops most of the checks around each access. That halves the time of a loop that waits for memory.
 */

/** Compiling again pays only for arrays that stay. This much work on the same ones is a first sign that they will. */
const SETTLED_WORK = 100_000;

type Factory<Code> = (...arrays: object[]) => Code;

let compilations = 0;

function compile<Code>(names: readonly string[], source: string): Factory<Code> {
  // V8 shares the code of equal texts, so the comment makes each differ.
  return new Function('...arrays', `const [${names}] = arrays;\n${source}\n// ${++compilations}`) as Factory<Code>;
}

export class Generated<Code> {
  private factory: Factory<Code>;
  private code: Code | undefined;
  private arrays: readonly object[] = [];
  private patience = SETTLED_WORK;
  /** How much work is left until the code is compiled again. */
  private due = Number.POSITIVE_INFINITY;

  /**
   * `source` is the body of a function that gives the code. It calls the arrays by `names`. `warm` is an earlier
   * compilation of it to start with.
   */
  constructor(
    private readonly names: readonly string[],
    readonly source: string,
    private readonly warm?: Factory<Code>,
  ) {
    this.factory = warm ?? compile(names, source);
  }

  /** Another of the same code, for other arrays. It starts with what V8 has learned from this one. */
  copy(): Generated<Code> {
    return new Generated(this.names, this.source, this.factory);
  }

  /** The code for `arrays`, which is about to handle `work` items. */
  over(arrays: readonly object[], work: number): Code {
    this.due -= work;
    if (!this.code || !this.isOver(arrays)) {
      if (this.code || this.warm) this.due = this.patience;
      this.code = this.factory(...arrays);
    } else if (this.due <= 0) {
      this.factory = compile(this.names, this.source);
      this.code = this.factory(...arrays);
      this.due = Number.POSITIVE_INFINITY;
      this.patience *= 2;
    }
    this.arrays = arrays;
    return this.code;
  }

  private isOver(arrays: readonly object[]): boolean {
    for (let k = 0; k < arrays.length; k++) if (arrays[k] !== this.arrays[k]) return false;
    return true;
  }
}
