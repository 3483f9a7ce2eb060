export { type Bag, type BagOptions, messageBag, messageRounds, type Rounds, type WaitOptions } from './bags.js';
export {
  type Channels,
  channels,
  type Envelope,
  type IdentifiedChannels,
  identifiedChannels,
  type LockStep,
  lockStep,
  onMessage,
  type Pattern,
  type QuorumOptions,
  type TimedChannels,
  timedChannels,
} from './channels.js';
