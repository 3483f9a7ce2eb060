import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

/** These go by the memory of their process, or by what their scratch folder holds. */
const ALONE = ['test/{batch,cli}/*.test.ts', 'test/explore/limits.test.ts', 'test/load/user-files.test.ts'];

/** The seeded comparisons, the large examples and the claims of the catalog, which `npm test` has no time for. */
const APART = [
  'test/reference/*.test.ts',
  'test/explore/{generated-loop,reduction,cells,checkpoint}.test.ts',
  'test/analyze/{synthesis-soundness,verdicts}.test.ts',
  'test/docs/examples.test.ts',
  'test/protocols/claims.test.ts',
];

/** Short files that run long. Left to the end, one would keep a single core busy. */
const LONG = /(claims|differential|manual|generated-loop|examples)\.test\.ts$/;

class LongFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const sorted = await super.sort(files);
    const rank = ({ moduleId, project }: TestSpecification) =>
      project.name === 'alone' ? 0 : LONG.test(moduleId) ? 1 : 2;
    return sorted.toSorted((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  test: {
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 120_000,
    globalSetup: 'test/support/scratch-root.ts',
    sequence: { sequencer: LongFirst },
    projects: [
      { extends: true, test: { name: 'alone', include: ALONE } },
      // The others share a process, so that the checker is loaded and compiled once.
      {
        extends: true,
        test: { name: 'shared', include: ['test/**/*.test.ts'], exclude: [...ALONE, ...APART], isolate: false },
      },
      { extends: true, test: { name: 'long', include: APART, isolate: false } },
    ],
  },
});
