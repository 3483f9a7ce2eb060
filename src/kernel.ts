/** What the bundled library takes from the running copy. */
export * from './authoring.js';
export * from './model/action.js';
export * from './model/declaration.js';
export * from './model/errors.js';
export * from './model/local-state.js';
export * from './model/object-type.js';
export { resolveParams } from './model/params.js';
export { Protocol } from './model/protocol.js';
export * from './model/value.js';
export { crashLog } from './objects/detectors/axioms.js';
export * from './objects/history/immediate-snapshot.js';
export * from './objects/history/two-step-types.js';
export { waitingRoom } from './objects/locks.js';
export * from './objects/messages/types.js';
export * from './objects/monitor.js';
