/** What the networks of src/library are built on. */
export { bagType, exactness, type Receipts, readingTest, safety } from './bag.js';
export { CUT_SHORT, checkCount, checkOptions } from './broadcast.js';
export { type ChannelOptions, channelsType } from './channels.js';
export { type ChannelState, heardType } from './links.js';
export { lockStepType } from './lock-step.js';
export { readersType } from './readers.js';
export { receiversOf, selectionOf } from './selection.js';
export type { TimedState } from './stations.js';
export { type TimingOptions, timedType } from './timed.js';
