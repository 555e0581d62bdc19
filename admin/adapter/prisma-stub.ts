// Stands in for `@prisma/client` inside `@adminjs/prisma`, which imports it on load. The real one
// throws unless a client was generated into node_modules, and that client would be the user's.
export const Prisma = { dmmf: { datamodel: { models: [], enums: [] } } }
