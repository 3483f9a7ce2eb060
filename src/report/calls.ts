import type { CallEvent, Run } from '../model/run.js';
import { eventAnswer } from './step-parts.js';

/** A call on an observed object. Steps count from 1. */
export interface CallInterval {
  readonly process: number | null;
  /** Its response, or its invocation while it has none. */
  call: CallEvent;
  /** Its response in words, if it has one to show. */
  answer?: string;
  readonly from: number;
  to?: number;
}

export function callIntervals({ steps, cycle }: Run): CallInterval[] {
  const calls: CallInterval[] = [];
  for (const [index, step] of [...steps, ...cycle].entries()) {
    const { process, history = [] } = step;
    for (const call of history) {
      const open = calls.findLast((one) => one.process === process && one.call.object === call.object && !one.to);
      if (call.event === 'respond' && open)
        Object.assign(open, { call, answer: eventAnswer(call, step), to: index + 1 });
      else calls.push({ process, call, from: index + 1 });
    }
  }
  return calls;
}
