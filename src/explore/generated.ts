/**
 * Generated code over typed arrays and numbers, in two compilations. In one they are variables, so V8 keeps what it has
 * optimised when they change. In the other they are constants, and V8 drops most of the checks around each access. That
 * halves the time of a loop that waits for memory, but pays only for values that stay.
 */

type Binder<Code> = (values: readonly unknown[]) => Code;

let compilations = 0;

function compile<Result>(body: string): (values?: readonly unknown[]) => Result {
  // V8 shares the code of equal texts, so the comment makes each differ.
  return new Function('values', `${body}\n// ${++compilations}`) as () => Result;
}

export function withConstants<Code>(names: readonly string[], source: string, values: readonly unknown[]): Code {
  return compile<Code>(`const [${names}] = values;\n${source}`)(values);
}

export class Generated<Code> {
  private readonly bind: Binder<Code>;
  private code: Code | undefined;
  private values: readonly unknown[] = [];
  /** How much work is left until the values become constants. */
  private due = 0;

  /**
   * `source` is the body of a function that gives the code. It calls the values by `names`, and may read them only when
   * that code runs. They become constants after `patience` items of work on the same ones.
   */
  constructor(
    private readonly names: readonly string[],
    readonly source: string,
    private patience: number,
    private readonly flexible = compile<Binder<Code>>(`var ${names};
      const code = (() => {${source}})();
      return (values) => { [${names}] = values; return code; };`),
  ) {
    this.bind = flexible();
  }

  /** Another of the same code, for other values. It starts with what V8 has learned from this one. */
  copy(): Generated<Code> {
    return new Generated(this.names, this.source, this.patience, this.flexible);
  }

  /** The code for `values`, which is about to handle `work` items. */
  over(values: readonly unknown[], work: number): Code {
    this.due -= work;
    if (!this.code || !this.isOver(values)) {
      this.code = this.bind(values);
      this.values = values;
      this.due = this.patience;
    } else if (this.due <= 0) {
      this.code = withConstants<Code>(this.names, this.source, values);
      this.due = Number.POSITIVE_INFINITY;
      this.patience *= 2;
    }
    return this.code;
  }

  private isOver(values: readonly unknown[]): boolean {
    for (let k = 0; k < values.length; k++) if (values[k] !== this.values[k]) return false;
    return true;
  }
}
