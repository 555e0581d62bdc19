import { defineConfig } from 'vitest/config'
import { buildAdminJs } from './scripts/builders.js'

const alias = Object.fromEntries(await buildAdminJs())

export default defineConfig({
  resolve: { alias },
  test: {
    include: ['test/**/*.test.{ts,tsx}'],
    globalSetup: 'test/support/global-setup.ts',
    maxWorkers: 2,
    testTimeout: 60_000,
    hookTimeout: 120_000,
  },
})
