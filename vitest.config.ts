import { defineConfig } from 'vitest/config';
import { inlineWorker } from './scripts/inline-worker.js';

const project = (name: string, groupOrder: number, test: object = {}) => ({
  plugins: [inlineWorker()],
  test: {
    name,
    include: [`test/${name}/**/*.test.ts`],
    testTimeout: 60_000,
    hookTimeout: 120_000,
    sequence: { groupOrder },
    ...test,
  },
});

/** Nodes and browsers want the machine to themselves. */
const alone = { fileParallelism: false, testTimeout: 180_000, expect: { poll: { timeout: 20_000 } } };

export default defineConfig({
  test: {
    projects: [
      project('unit', 0, { maxConcurrency: 20, expect: { poll: { timeout: 10_000 } } }),
      project('conformance', 0),
      project('model', 0, { testTimeout: 300_000 }),
      project('interop', 1, alone),
      project('browser', 2, alone),
    ],
  },
});
