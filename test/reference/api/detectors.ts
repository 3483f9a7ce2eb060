/** Failure detectors from their axioms, as in docs/detectors.md. */
import { subsets } from '../values.js';

export function failureDetector({ outputs, limits = () => [null], allows }) {
  const viewOf = ({ processes, idOf, caller }, { crashed }) => {
    const alive = processes.filter((process) => !crashed.has(process));
    return { processes, idOf, alive, correct: alive, reader: caller };
  };
  return {
    initial: { crashed: new Set(), stable: false },
    seesCaller: true,
    hidden: true,
    operations: {
      query(state) {
        const view = viewOf(this, state);
        const possible = outputs(view).filter((output) => !state.stable || allows(output, state.limit, view));
        return possible.map((response) => ({ state, response }));
      },
    },
    onCrash(state) {
      return state.stable ? [] : { state: { ...state, crashed: new Set(state.crashed).add(this.caller) } };
    },
    stabilize(state) {
      return limits(viewOf(this, state)).map((limit) => ({ state: { ...state, stable: true, limit } }));
    },
    isStable: ({ stable }) => stable,
  };
}

const dead = ({ processes, alive, idOf }) => processes.filter((process) => !alive.includes(process)).map(idOf);
const namesTheDead = (output, _, view) => String(output) === String(dead(view));

export const detectors = {
  omega: () =>
    failureDetector({
      outputs: ({ processes, idOf }) => processes.map(idOf),
      limits: ({ correct, idOf }) => correct.map(idOf),
      allows: (output, leader) => output === leader,
    }),
  aOmega: () =>
    failureDetector({
      outputs: () => [false, true],
      limits: ({ correct }) => correct,
      allows: (output, leader, { reader }) => output === (reader === leader),
    }),
  ap: () =>
    failureDetector({
      outputs: ({ processes, alive }) => [...Array(processes.length + 2).keys()].slice(alive.length),
      allows: (output, _, { alive }) => output === alive.length,
    }),
  perfect: () => failureDetector({ outputs: (view) => subsets(dead(view)), allows: namesTheDead }),
  eventuallyPerfect: () =>
    failureDetector({ outputs: ({ processes, idOf }) => subsets(processes.map(idOf)), allows: namesTheDead }),
};
