import { existsSync } from 'node:fs'
import { createJiti } from 'jiti'
import { Refusal } from '../src/base/refusal.js'
import * as duebook from '../src/index.js'
import { readDatamodel } from '../src/schema/catalog/datamodel.js'
import type { Config } from '../src/schema/declarations/define-config.js'

/** The file may be TypeScript, and its `duebook` and `adminjs` are the running ones wherever it lies. */
export async function loadConfig(path: string, schemaPath: string): Promise<Config> {
  if (!existsSync(path)) throw new Refusal(`The config ${path} does not exist.`)
  const jiti = createJiti(path, {
    fsCache: false,
    interopDefault: false,
    virtualModules: {
      duebook,
      get adminjs() {
        return import('adminjs')
      },
      get '@adminjs/prisma'() {
        return prismaPackageFor(schemaPath)
      },
    },
  })
  const module = await jiti.import<{ default?: unknown }>(path).catch((cause: unknown) => {
    const reason = cause instanceof Error ? cause.message : String(cause)
    const line = reason.replace(/\nRequire stack:.*/s, '').replace(/\s+/g, ' ')
    throw new Refusal(`The config ${path} could not be loaded (${line}).`, { cause })
  })
  if (isExported(module.default)) return module.default
  throw new Refusal(`The config ${path} must end in "export default defineConfig({ … })".`)
}

async function prismaPackageFor(schemaPath: string): Promise<object> {
  const { prismaPackage, describeToPackage } = await import('../admin/adapter/prisma-package.js')
  describeToPackage(await readDatamodel(schemaPath))
  return prismaPackage
}

function isExported(value: unknown): value is Config {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}
