import { defineConfig } from 'prisma/config'
import { migrationAdapter } from './scripts/migration-adapter.js'

// The adapter lets Prisma's CLI work without the engine that it would otherwise download.
export default defineConfig({
  schema: 'prisma/schema',
  migrations: { path: 'prisma/migrations' },
  experimental: { adapter: true },
  engine: 'js',
  adapter: async () => migrationAdapter(process.env.DATABASE_URL ?? ''),
})
