/** Sizes and times as people write them. */
import { usageError } from './errors.js';

function quantity(units: Record<string, number>, advice: string): (text: string) => number {
  return (text) => {
    const [, amount, unit = ''] = /^(\d+(?:\.\d+)?)\s*([a-z]*)$/.exec(text.trim().toLowerCase()) ?? [];
    const value = Number(amount) * (Object.hasOwn(units, unit) ? units[unit] : 0);
    if (!(value > 0)) throw usageError(advice);
    return value;
  };
}

const MB = 2 ** 20;
const GB = 2 ** 30;

export const readBytes = quantity(
  { '': MB, m: MB, mb: MB, mib: MB, g: GB, gb: GB, gib: GB },
  'Write it as 500 (megabytes), 500M or 4G.',
);
export const readSeconds = quantity(
  { '': 1, ms: 0.001, s: 1, sec: 1, m: 60, min: 60, h: 3600 },
  'Write it as 90 (seconds), 90s, 5m or 2h.',
);
