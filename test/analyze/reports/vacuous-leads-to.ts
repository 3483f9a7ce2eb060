// Leads-to whose trigger names a value that never occurs; the goal never occurs either.
// Right result: Holds only vacuously, which deserves a warning.
import { protocol, register } from 'bivalent';

export default protocol({}, (_, shared) => {
  const { phase } = shared({ phase: register('ready') });
  return {
    processes: 1,
    leadsTo: { served: [({ state }) => state(phase) === 'asked', ({ state }) => state(phase) === 'done'] },
    *process() {
      for (;;) yield* phase.write('busy');
    },
  };
});
