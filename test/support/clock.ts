import { onTestFinished } from 'vitest';

/** For this test, each look at the clock takes `ms`, and nothing else takes any time. */
export function countedClock(ms) {
  let now = performance.now();
  performance.now = () => (now += ms);
  onTestFinished(() => {
    delete performance.now;
  });
}
