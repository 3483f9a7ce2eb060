export type { Condition } from '../monitor.js';
export { quiescentlyConsistent, sequentiallyConsistent } from './consistency.js';
export { degradesToCrash, degradesToOmission, mayPauseOrFail, PAUSED } from './failed-calls.js';
export { linearizable } from './linearizable.js';
export { resettableConsensus, safeReset } from './safe-reset.js';
export { stronglyLinearizable } from './strong.js';
export { regular, safe } from './weak-registers.js';
