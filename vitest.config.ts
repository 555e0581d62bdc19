import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

const prismaStub = fileURLToPath(new URL('admin/prisma-stub.ts', import.meta.url))

export default defineConfig({
  resolve: { alias: [{ find: /^@prisma\/client$/, replacement: prismaStub }] },
  test: {
    include: ['test/**/*.test.{ts,tsx}'],
    globalSetup: 'test/support/global-setup.ts',
    // Only inlined code sees the alias.
    server: { deps: { inline: ['@adminjs/prisma'] } },
    maxWorkers: 2,
    testTimeout: 60_000,
    hookTimeout: 120_000,
  },
})
