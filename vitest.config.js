import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Test files share the loaded engine, which takes longer to transform than most of them take to
    // run.
    isolate: false,
    // The default leaves a core idle, which on a small machine is half of it.
    maxWorkers: availableParallelism(),
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
