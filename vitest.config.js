import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Test files share the loaded engine, which takes longer to transform than most of them take to
    // run.
    isolate: false,
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
