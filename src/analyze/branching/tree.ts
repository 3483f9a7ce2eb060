/** Judges a tree of runs of the plain model, by trying every answer. */
import type { BranchingProperty, Player } from '../../model/property.js';
import { type Move, stateOf } from '../../model/semantics.js';
import type { SharedObject } from '../../model/shared.js';
import type { System } from '../../model/system.js';
import type { Encoded } from '../../model/value.js';

/** Whether each player has answers that serve all of `paths`. Moves for which `identify` gives the same are one. */
export function servesAll(
  { environment }: System,
  property: BranchingProperty,
  paths: readonly (readonly Move[])[],
  identify: (move: Move) => unknown,
): boolean {
  function serves(player: Player, stance: Encoded, some: typeof paths, depth: number): boolean {
    const branches = new Map<unknown, typeof paths>();
    for (const path of some.filter(({ length }) => length > depth)) {
      const key = identify(path[depth]);
      branches.set(key, [...(branches.get(key) ?? []), path]);
    }
    return [...branches.values()].every((branch) => {
      const { process, after } = branch[0][depth];
      const log = stateOf(after, property.log as SharedObject);
      const answers = process === environment ? [stance] : player.answers(stance, process, log).positions;
      return answers.some((next) => serves(player, next, branch, depth + 1));
    });
  }
  return property.players.every((player) => player.starts.some((stance) => serves(player, stance, paths, 0)));
}
