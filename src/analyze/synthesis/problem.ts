/** A synthesis problem and its candidate protocols, in integers alone, so that they can go to another thread. */

/** One way in which a call turns out: the object's next state, and the place of the response in the call's list. */
export type Move = readonly [state: number, response: number];

/** A type's behaviour. State 0 is the initial one. */
export interface ObjectTable {
  /** How many responses each invocation has. */
  readonly responses: readonly number[];
  /**
   * `moves[caller][state][invocation]`, never empty. A state that only the last step of a longest run can reach has
   * no row.
   */
  readonly moves: readonly (readonly (readonly (readonly Move[])[])[])[];
  readonly seesCaller: boolean;
}

/** A task other than k-set agreement. */
export interface TaskTable {
  readonly vectors: readonly (readonly number[])[];
  /** For each vector in turn, by the outputs so far: a digit for each process, which is one more than its output or 0. */
  readonly broken: Uint8Array;
}

export interface Problem {
  readonly processes: number;
  /** Inputs and decisions are the numbers below these. */
  readonly values: number;
  readonly outputs: number;
  /** In place of `k`. */
  readonly task?: TaskTable;
  /** How many decisions may differ. */
  readonly k: number;
  readonly steps: number;
  readonly anonymous: boolean;
  readonly tables: readonly ObjectTable[];
  /** The table of each object. Objects with the same table are interchangeable. */
  readonly objects: readonly number[];
}

/** What a process can do in one step. */
export interface Choice {
  readonly object: number;
  readonly invocation: number;
  readonly responses: number;
}

/** A place in a decision tree: an input and the responses so far. */
export interface TreeNode {
  readonly depth: number;
  /** By the place of the response. Empty at the bound. */
  readonly children: number[];
}

/**
 * What each node does. An action below `problem.outputs` decides that value, and any other makes the call
 * `choices[action - problem.outputs]`.
 */
export type Strategy = number[];

/** A node, and what it does. */
export type Premise = readonly [node: number, action: number];

function choicesOf({ objects, tables }: Problem): Choice[] {
  return objects.flatMap((table, object) =>
    tables[table].responses.map((responses, invocation) => ({ object, invocation, responses })),
  );
}

/** The most responses that one call has. */
function branchingOf({ tables }: Problem): number {
  return Math.max(...tables.flatMap(({ responses }) => responses));
}

/** Anonymous processes share one program. */
function countPrograms({ anonymous, processes }: Problem): number {
  return anonymous ? 1 : processes;
}

export function countNodes(problem: Problem): number {
  let perTree = 1;
  for (let depth = 0; depth < problem.steps; depth++) perTree = 1 + perTree * branchingOf(problem);
  return perTree * countPrograms(problem) * problem.values;
}

/** One full decision tree for each program and input. Nodes are numbered level by level, so the roots come first. */
export class Forest {
  readonly nodes: TreeNode[];
  readonly choices: Choice[];
  readonly programs: number;

  constructor(readonly problem: Problem) {
    this.choices = choicesOf(problem);
    this.programs = countPrograms(problem);
    this.nodes = Array.from({ length: this.programs * problem.values }, () => ({ depth: 0, children: [] }));
    const branching = branchingOf(problem);
    for (const { depth, children } of this.nodes) {
      if (depth === problem.steps) break;
      while (children.length < branching) children.push(this.nodes.push({ depth: depth + 1, children: [] }) - 1);
    }
  }

  root(process: number, input: number): number {
    return (this.problem.anonymous ? 0 : process) * this.problem.values + input;
  }

  inputOf(root: number): number {
    return root % this.problem.values;
  }

  /** How many actions a node has. At the bound it can only decide. */
  actions(node: number): number {
    return this.problem.outputs + (this.nodes[node].children.length > 0 ? this.choices.length : 0);
  }

  /** The call that an action makes, unless it decides. */
  choice(action: number): Choice | undefined {
    return action < this.problem.outputs ? undefined : this.choices[action - this.problem.outputs];
  }

  table(object: number): ObjectTable {
    return this.problem.tables[this.problem.objects[object]];
  }
}
