/** Strong linearizability as a choice, for entries that claim only linearizability. */
import { linearizable, type Monitors, param, stronglyLinearizable } from 'bivalent';

export const strong = param.boolean(false, { description: 'also check strongly-linearizable' });

export function linearizability(params: { strong: boolean }): Monitors {
  return { linearizable, ...(params.strong && { 'strongly-linearizable': stronglyLinearizable }) };
}
