import { defineConfig } from 'vitest/config'
import { buildAdminJs } from './scripts/builders.js'

const alias = Object.fromEntries(await buildAdminJs())

export default defineConfig({
  resolve: { alias },
  test: {
    include: ['test/**/*.test.{ts,tsx}'],
    globalSetup: 'test/support/global-setup.ts',
    setupFiles: 'test/support/quiet.ts',
    maxWorkers: 2,
    testTimeout: 60_000,
    hookTimeout: 120_000,
  },
})
