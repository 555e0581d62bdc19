import type { Prisma } from '../../prisma/generated/index.js'

// `npm run typecheck` generates the client. With this, a misspelt name fails to compile.
declare module '../schema/declarations/register.js' {
  interface Register {
    typeMap: Prisma.TypeMap
  }
}
