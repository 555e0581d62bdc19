// `@adminjs/prisma` imports the generated Prisma Client as it loads, for the schema's description
// alone. Duebook generates no client, so Node is told to hand that package the description instead.
import { register } from 'node:module'
// Loaded before the hook is, which would slow each of its thousand imports.
import 'adminjs'
import type { Datamodel } from '../../src/schema/catalog/datamodel.js'

const moduleOf = (text: string): string => `data:text/javascript,${encodeURIComponent(text)}`
const CLIENT = moduleOf(
  'export const Prisma = { dmmf: { get datamodel() { return globalThis[Symbol.for("duebook.datamodel")] } } }',
)

register(
  moduleOf(`export const resolve = (name, context, next) =>
    name === '@prisma/client' && context.parentURL?.includes('/@adminjs/prisma/')
      ? { url: ${JSON.stringify(CLIENT)}, shortCircuit: true }
      : next(name, context)`),
)

export const prismaPackage: typeof import('@adminjs/prisma') = await import('@adminjs/prisma')

/** For a config that calls the package's `getModelByName`. */
export function describeToPackage(datamodel: Datamodel): void {
  Object.assign(globalThis, { [Symbol.for('duebook.datamodel')]: datamodel })
}
