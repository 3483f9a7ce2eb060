/** Z3's incremental SAT solver, behind clauses of signed integers. This is the only file that loads it. */
import type { Z3_ast, Z3_context, Z3_func_decl, Z3_solver, Z3Core } from 'z3-solver';
import { require } from '../../package.js';

/** A variable's number, or its negative for the negation. */
export type Literal = number;

const TRUE = 1;
const FALSE = -1;

interface Library {
  readonly z3: Z3Core;
  /** The wrapper's `solver_check` starts a thread for each call, and those threads outlive it. This one blocks. */
  check(context: Z3_context, solver: Z3_solver): number;
}

let loading: Promise<Library> | undefined;

async function load(): Promise<Library> {
  const { Z3, em } = await (require('z3-solver') as typeof import('z3-solver')).init();
  // Compacting each model would take longer than finding it.
  Z3.global_param_set('model.compact', 'false');
  return { z3: Z3, check: em._Z3_solver_check };
}

/** Z3 has no room, or gave no answer for another reason. */
export class SolverFailure extends Error {}

export class Solver {
  private readonly z3: Z3Core;
  private readonly context: Z3_context;
  private readonly solver: Z3_solver;
  private readonly atoms: { declaration: Z3_func_decl; positive: Z3_ast; negative: Z3_ast }[] = [];

  private readonly marks = new Map<Literal, Literal>();

  static async create(): Promise<Solver> {
    loading ??= load();
    return new Solver(await loading);
  }

  private constructor(private readonly library: Library) {
    const { z3 } = library;
    const config = z3.mk_config();
    this.z3 = z3;
    this.context = z3.mk_context(config);
    z3.del_config(config);
    // This logic selects the SAT core, without the machinery for theories.
    this.solver = z3.mk_solver_for_logic(this.context, z3.mk_string_symbol(this.context, 'QF_FD'));
    z3.solver_inc_ref(this.context, this.solver);
  }

  /** Z3 reports an error only through a code, which its next call clears. */
  private checked<T>(result: T): T {
    const code = this.z3.get_error_code(this.context);
    if (code !== 0) throw new SolverFailure(this.z3.get_error_msg(this.context, code));
    return result;
  }

  variable(): Literal {
    const { z3, context, atoms } = this;
    const name = z3.mk_int_symbol(context, atoms.length);
    const declaration = this.checked(z3.mk_func_decl(context, name, [], z3.mk_bool_sort(context)));
    const positive = this.checked(z3.mk_app(context, declaration, []));
    return atoms.push({ declaration, positive, negative: this.checked(z3.mk_not(context, positive)) });
  }

  add(clause: readonly Literal[]): void {
    const { z3, context, atoms } = this;
    const terms = clause.map((literal) => (literal > 0 ? atoms[literal - 1].positive : atoms[-literal - 1].negative));
    this.checked(z3.solver_assert(context, this.solver, this.checked(z3.mk_or(context, terms))));
  }

  /**
   * Those of `assumed` that no solution has together, or nothing if there may be one. It gives up after `conflicts`.
   */
  refute(assumed: readonly Literal[], conflicts: number): Literal[] | undefined {
    const { z3, context, solver, atoms } = this;
    const params = z3.mk_params(context);
    z3.params_inc_ref(context, params);
    z3.params_set_uint(context, params, z3.mk_string_symbol(context, 'max_conflicts'), conflicts);
    this.checked(z3.solver_set_params(context, solver, params));
    z3.params_dec_ref(context, params);
    z3.solver_push(context, solver);
    const marks = new Map(assumed.map((literal) => [atoms[this.markOf(literal) - 1].positive, literal]));
    for (const [mark, literal] of marks)
      this.checked(z3.solver_assert_and_track(context, solver, atoms[literal - 1].positive, mark));
    let core: Literal[] | undefined;
    if (this.checked(this.library.check(context, solver)) === FALSE) {
      const found = this.checked(z3.solver_get_unsat_core(context, solver));
      z3.ast_vector_inc_ref(context, found);
      const length = z3.ast_vector_size(context, found);
      core = Array.from({ length }, (_, k) => marks.get(z3.ast_vector_get(context, found, k)) as Literal);
      z3.ast_vector_dec_ref(context, found);
    }
    z3.solver_pop(context, solver, 1);
    return core;
  }

  private markOf(literal: Literal): Literal {
    if (!this.marks.has(literal)) this.marks.set(literal, this.variable());
    return this.marks.get(literal) as Literal;
  }

  /** The values of `variables` in some solution, or nothing if there is provably none. */
  solve(variables: readonly (readonly Literal[])[]): boolean[][] | undefined {
    const { z3, context, solver, atoms } = this;
    const answer = this.checked(this.library.check(context, solver));
    if (answer === FALSE) return undefined;
    if (answer !== TRUE) throw new SolverFailure(z3.solver_get_reason_unknown(context, solver));
    const model = this.checked(z3.solver_get_model(context, solver));
    z3.model_inc_ref(context, model);
    const isTrue = (variable: Literal) => {
      const value = z3.model_get_const_interp(context, model, atoms[variable - 1].declaration);
      return Boolean(value) && z3.get_bool_value(context, value) === TRUE;
    };
    const values = variables.map((group) => group.map(isTrue));
    z3.model_dec_ref(context, model);
    return values;
  }

  dispose(): void {
    this.z3.solver_dec_ref(this.context, this.solver);
    this.z3.del_context(this.context);
  }
}
