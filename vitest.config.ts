import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['test/**/*.test.{ts,tsx}'],
    globalSetup: 'test/support/global-setup.ts',
    setupFiles: 'test/support/quiet.ts',
    maxWorkers: 2,
    // Each file has a database of its own, so a worker need not load the modules anew.
    isolate: false,
    testTimeout: 60_000,
    hookTimeout: 120_000,
  },
})
