import { defineConfig } from 'vitest/config';

/** These go by the memory of their process, or by what their scratch folder holds. */
const ALONE = ['test/{batch,cli}/*.test.ts', 'test/explore/limits.test.ts', 'test/load/user-files.test.ts'];

export default defineConfig({
  test: {
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 120_000,
    globalSetup: 'test/support/scratch-root.ts',
    projects: [
      { extends: true, test: { name: 'alone', include: ALONE } },
      // The others share a process, so that the checker is loaded and compiled once.
      { extends: true, test: { name: 'shared', include: ['test/**/*.test.ts'], exclude: ALONE, isolate: false } },
    ],
  },
});
