import { expect } from 'vitest';
import { probabilityOf } from '../../src/analyze/probability/probability.js';
import { compile } from '../../src/load/compile.js';
import { protocolFile } from './protocols.js';

export async function measureFile(file, options = {}) {
  return probabilityOf({ program: await compile(file), params: options.params }, { workers: 1, ...options });
}

export function measureSource(body, options = {}) {
  return measureFile(protocolFile(body), options);
}

const numberOf = (value) =>
  value === 'inf'
    ? Number.POSITIVE_INFINITY
    : `${value}`
        .split('/')
        .map(Number)
        .reduce((n, d) => n / d);

/** `value` is a number, `inf` or a fraction such as `1/3`. */
export function expectToEnclose(interval, value, precision = 1e-6) {
  const [low, high, number] = [...interval, value].map(numberOf);
  expect(low <= number && number <= high, `${value} is in [${interval}]`).toBe(true);
  if (low !== high) expect(high - low).toBeLessThanOrEqual(precision * Math.max(1, low));
}
