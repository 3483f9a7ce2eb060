/**
 * The part of the API that runs inside processes. These files are bundled and instrumented with each protocol, so
 * their local states merge like the protocol's own. What they import from outside this folder must be in kernel.ts.
 */

export { contended } from './contended.js';
export { type Emulated, emulated } from './emulation.js';
export * from './measures.js';
export * from './messages.js';
export { observed } from './observed.js';
export * from './open-calls.js';
export * from './overlapping.js';
export * from './ports.js';
export * from './simulation.js';
export { abandon, atomically, idle, parallel, race, type Spawned, spawn } from './tasks.js';
export { barrier, conditionVariable } from './waiting.js';
export * from './workloads.js';
