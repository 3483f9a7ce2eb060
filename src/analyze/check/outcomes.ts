/** How runs can end: the configurations in which no step is owed, as far as a user can see them. */
import { SOME_MOVE } from '../../explore/expander.js';
import { type Pass, YIELD_MASK } from '../../explore/limits.js';
import type { StateSpace } from '../../explore/state-space.js';
import { mentionsNode, stateThrough } from '../../model/facade.js';
import type { LocalState } from '../../model/local-state.js';
import type { SharedObject } from '../../model/shared.js';
import { countProcesses } from '../../model/system.js';
import { type Encoded, toJson } from '../../model/value.js';
import { inOrder, visibleState } from '../describe.js';
import type { Ending, FinalOutcome } from '../result.js';

function endingOf({ output, role, failure, cut, idle }: LocalState): Ending {
  if (failure) return 'failed';
  if (output !== undefined) return 'returned';
  if (role === 'crashed' || role === 'byzantine') return role;
  return cut !== undefined ? 'cut' : idle ? 'idle' : 'blocked';
}

/** The declared objects that ever change. */
function changingObjects(space: StateSpace): SharedObject[] {
  const { dictionary, system } = space;
  const names = new Set(space.slots().flatMap((slot) => (slot > dictionary.emptySlot ? dictionary.nameOf(slot) : [])));
  // Another thread may have been the one to index an unbounded array.
  for (const name of names) system.memory.resolve(name);
  const keeper = system.memory.facade?.keeper;
  const changes = (object: SharedObject) =>
    names.has(object.name) || (keeper?.holds(object) && !mentionsNode(object.name));
  return system.memory.objects.filter(changes).sort((a, b) => inOrder(a.name, b.name));
}

/** For a search without symmetry. Partial-order reduction keeps every such configuration. */
export function* finalOutcomes(space: StateSpace, complete: boolean): Pass<FinalOutcome[]> {
  const processes = Array.from({ length: countProcesses(space.system) }, (_, process) => process);
  const objects = changingObjects(space);
  const found = new Map<string, { locals: LocalState[]; states: Encoded[] }>();
  // A search that was stopped has not looked at its last level.
  const end = complete ? space.size : space.level(space.depth)[0];
  for (let index = 0; index < end; index++) {
    if ((index & YIELD_MASK) === 0) yield;
    space.inspect(index);
    if (space.status & SOME_MOVE) continue;
    const locals = processes.map((process) => space.localAt(index, process));
    const states = objects.map((object) =>
      visibleState(
        object,
        stateThrough(object, (holder) => space.stateOf(holder, (slot) => space.read(index, slot))),
      ),
    );
    found.set(`${locals.map((local) => `${endingOf(local)} ${local.output}`)} ${states}`, { locals, states });
  }
  const all = [...found].sort(([a], [b]) => inOrder(a, b) || (a < b ? -1 : 1)).map(([, one]) => one);
  const shown = [...objects.entries()].filter(([k, object]) => {
    const initial = visibleState(object, object.initial);
    return object.type.initialStates || all.some(({ states }) => states[k] !== initial);
  });
  return all.map(({ locals, states }) => ({
    endings: locals.map(endingOf),
    outputs: locals.map(({ output }) => (output === undefined ? null : toJson(output))),
    objects: Object.fromEntries(shown.map(([k, { name }]) => [name, toJson(states[k])])),
  }));
}
