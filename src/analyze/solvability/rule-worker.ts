/** Finds a rule, or a small set of runs that has none. It tells of each such set as soon as it has it. */
import { serve } from '../sat/serve.js';
import { type Literal, Solver } from '../sat/solver.js';
import type { Answer, Formula } from './formula.js';

/** The effort for a first core, and for each try to do without one run of it. Counting conflicts keeps results repeatable. */
const [FIRST_CONFLICTS, LATER_CONFLICTS, MOST_TRIES] = [20_000, 1000, 300];

async function withSolver<T>({ views, outputs }: Formula, use: (solver: Solver, may: Literal[][]) => T): Promise<T> {
  const solver = await Solver.create();
  try {
    const may = Array.from({ length: views }, () => Array.from({ length: outputs }, () => solver.variable()));
    for (const choices of may) solver.add(choices);
    return use(solver, may);
  } finally {
    solver.dispose();
  }
}

function ruleFor(formula: Formula, groups: readonly number[]): Promise<number[] | undefined> {
  return withSolver(formula, (solver, may) => {
    for (const group of groups) for (const clause of formula.groups[group]) solver.add(clause);
    return solver.solve(may)?.map((choices) => choices.indexOf(true));
  });
}

function shrunk(formula: Formula, groups: number[], tell: (groups: number[]) => void): Promise<number[]> {
  return withSolver(formula, (solver) => {
    const switches = new Map(groups.map((group) => [solver.variable(), group]));
    for (const [on, group] of switches) for (const clause of formula.groups[group]) solver.add([-on, ...clause]);
    const groupsOf = (some: readonly Literal[]) => some.map((on) => switches.get(on) as number).sort((a, b) => a - b);
    let core = solver.refute([...switches.keys()], FIRST_CONFLICTS);
    if (!core) return groups;
    for (const on of core.toSorted((a, b) => b - a).slice(0, MOST_TRIES)) {
      if (!core.includes(on)) continue;
      tell(groupsOf(core));
      const others: Literal[] = core.filter((other) => other !== on);
      core = solver.refute(others, LATER_CONFLICTS) ?? core;
    }
    return groupsOf(core);
  });
}

serve<Formula, Answer, number[]>(async (formula, tell) => {
  let decisions: number[] | undefined;
  const all = [...formula.groups.keys()];
  for (const groups of formula.likely.length < all.length ? [[...formula.likely], all] : [all]) {
    decisions = await ruleFor(formula, groups);
    if (decisions) continue;
    tell(groups);
    return { kind: 'core', groups: await shrunk(formula, groups, tell) };
  }
  return { kind: 'rule', decisions: decisions as number[] };
});
