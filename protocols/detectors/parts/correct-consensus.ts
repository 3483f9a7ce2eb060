import { type ConfigurationView, consensus, type Task } from 'bivalent';

/**
 * Binary consensus in which agreement binds only correct processes. Two that are alive count as correct, since the run
 * can go on with no further crash, unless `crashesDue` says that a detector has foreseen more.
 */
export function correctConsensus(crashesDue: (view: ConfigurationView) => number = () => 0): Task<number> {
  const { values, properties } = consensus([0, 1]);
  function agreement(view: ConfigurationView): boolean {
    const alive = view.processes.filter(({ crashed }) => !crashed);
    const decisions = new Set(alive.filter(({ done }) => done).map(({ output }) => output));
    return decisions.size <= 1 || view.processes.length - alive.length < crashesDue(view);
  }
  return { values, properties: { ...properties, agreement } };
}
