/** What a protocol file gets from `import ... from 'bivalent'`. */

export * from './library/index.js';
export { cellType } from './load/literal-cells.js';
export {
  type Action,
  choose,
  chooseFairly,
  coin,
  completed,
  crash,
  cut,
  decide,
  expose,
  fence,
  label,
  processId,
  type Steps,
  until,
  withLastStep,
  withNextStep,
} from './model/action.js';
export type { Cells } from './model/cells.js';
export {
  array,
  type Declaration,
  type Derived,
  type Handles,
  type Shared,
  unboundedArray,
} from './model/declaration.js';
export { NO_ANSWER } from './model/local-state.js';
export { type Handle, type HandleOf, type ObjectType, type Outcome, objectType } from './model/object-type.js';
export { param } from './model/params.js';
export type {
  ConfigurationView,
  Predicate,
  ProcessView,
  Progress,
  RolesView,
  StepPredicate,
} from './model/property.js';
export {
  type Automaton,
  type ByzantineFaults,
  type ProcessContext,
  type Protocol,
  protocol,
  type Role,
  type RoleContext,
  type Spec,
} from './model/protocol.js';
export { withRule } from './model/rule.js';
export {
  approximateAgreement,
  consensus,
  leaderElection,
  renaming,
  setAgreement,
  type Task,
  weakSymmetryBreaking,
} from './model/task.js';
export { type Caller, equals, FAILED } from './model/value.js';
export { consensusObject, stickyBit } from './objects/agreement.js';
export { deque, mapObject, priorityQueue, setObject } from './objects/collections.js';
export * from './objects/detectors/index.js';
export * from './objects/faults/index.js';
export { heap } from './objects/heap/heap.js';
export * from './objects/history/index.js';
export { ghost, implementation, reliable, type Self } from './objects/implementation.js';
export { mutex, readWriteLock, semaphore } from './objects/locks.js';
export { memoryWithAssignment, memoryWithMove, memoryWithSwap, snapshot } from './objects/memories.js';
export * from './objects/messages/index.js';
export { type Monitor, type Monitors, monitor, type ObservedCall, VIOLATED } from './objects/monitor.js';
export { namedType } from './objects/named-types.js';
export {
  type Atomic,
  atomic,
  compareAndSwap,
  fetchAndAdd,
  loadLinked,
  type Register,
  readModifyWrite,
  register,
  swap,
  testAndSet,
} from './objects/registers.js';
export { queue, queueWithPeek, stack } from './objects/sequences.js';
export * from './objects/sharing/index.js';
