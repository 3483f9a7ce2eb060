/**
 * Races in which a process makes several calls: one, a second if the first answers as it would alone, and then each call
 * that only reads. The winner is any team that all can agree on, and of which some member has begun.
 */
import type { Pass } from '../../explore/limits.js';
import { mentionsCaller } from '../../model/value.js';
import { type Entry, NOTHING, type Race, type Rules, type Script, sizeOf } from './race.js';
import type { TypeTable } from './type-table.js';

/** No theorem says where this search may stop, so it does after this many configurations. */
const EFFORT = 150_000;
const MOST_PROBES = 4;

/** The views that runs link, and for each such part the sets of processes that had begun when one of its views ended. */
class Parts {
  private readonly parents = new Map<string, string>();
  readonly begun = new Map<string, Set<number>>();

  find(view: string): string {
    let root = view;
    while (this.parents.has(root)) root = this.parents.get(root) as string;
    return root;
  }

  add(views: readonly string[], begun: number): void {
    const [root, ...others] = new Set(views.map((view) => this.find(view)));
    const sets = this.begun.get(root) ?? new Set();
    for (const other of others) {
      this.parents.set(other, root);
      for (const set of this.begun.get(other) ?? []) sets.add(set);
      this.begun.delete(other);
    }
    this.begun.set(root, sets.add(begun));
  }
}

export function severalCalls(table: TypeTable, readOnly: readonly number[]): Rules {
  const probes = readOnly.slice(0, MOST_PROBES);
  const changing = [...table.calls.keys()].filter((call) => !readOnly.includes(call));
  const pairs = changing.flatMap((first) => changing.map((second) => [first, second]));
  const options = [...(probes.length > 1 ? changing.map((call) => [call]) : []), ...pairs];
  let spent = 0;

  function scriptOf([call, second]: readonly number[], start: number): Script {
    const after = table.moves(start, call)[0]?.response;
    return second === undefined ? { call } : { call, next: { after, call: second } };
  }

  function nextCall({ call, next }: Script, got: readonly number[]): number | undefined {
    return [call, ...(next && got[0] === next.after ? [next.call] : []), ...probes][got.length];
  }

  function* raceOf({ start, calls }: Entry): Pass<Race | undefined> {
    const scripts = calls.map((option) => scriptOf(options[option], start));
    const parts = new Parts();
    const ended = scripts.map(() => new Map<string, readonly number[]>());
    const reached = new Map([['', { state: start, got: scripts.map((): readonly number[] => []) }]]);
    for (const { state, got } of reached.values()) {
      if (++spent > EFFORT) return undefined;
      const views: string[] = [];
      for (const [process, script] of scripts.entries()) {
        const call = nextCall(script, got[process]);
        const moves = call === undefined ? [] : table.moves(state, call, process);
        if (call === undefined) ended[process].set(views[views.push(`${process} ${got[process]}`) - 1], got[process]);
        else if (moves.length === 0 || moves.some(({ response }) => mentionsCaller(table.values[response])))
          return undefined;
        for (const move of moves) {
          const next = { state: move.state, got: got.with(process, [...got[process], move.response]) };
          const key = `${next.state} ${next.got.join(' ')}`;
          if (!reached.has(key)) reached.set(key, next);
        }
      }
      if (views.length > 0)
        parts.add(
          views,
          got.reduce((set, own, process) => (own.length > 0 ? set | (1 << process) : set), 0),
        );
    }
    yield;
    const all = (1 << scripts.length) - 1;
    const mayWin = (team: number, begun: Iterable<number>) => [...begun].every((set) => set & team);
    const teams = Array.from({ length: all - 1 }, (_, k) => k + 1).sort(
      (a, b) => Math.abs(2 * sizeOf(a) - scripts.length) - Math.abs(2 * sizeOf(b) - scripts.length),
    );
    const first = teams.find((team) =>
      [...parts.begun.values()].every((begun) => mayWin(team, begun) || mayWin(all & ~team, begun)),
    );
    if (first === undefined) return undefined;
    const seats = scripts.map((script, process) => ({
      ...script,
      team: Number(!((first >> process) & 1)),
      views: Array.from(ended[process], ([view, got]) => ({
        response: table.intern(`[${got.map((response) => table.values[response])}]`),
        seen: NOTHING,
        winner: Number(!mayWin(first, parts.begun.get(parts.find(view)) ?? [])),
      })),
    }));
    return { start, observer: { probes }, seats };
  }

  return { options: options.length, raceOf, isSpent: () => spent > EFFORT };
}
