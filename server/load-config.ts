import { existsSync } from 'node:fs'
import { createJiti } from 'jiti'
import { Refusal } from '../src/base/refusal.js'
import * as duebook from '../src/index.js'
import type { Config } from '../src/schema/declarations/define-config.js'

/** The file may be TypeScript, and its `duebook` is the running one wherever the file lies. */
export async function loadConfig(path: string): Promise<Config> {
  if (!existsSync(path)) throw new Refusal(`The config ${path} does not exist.`)
  const jiti = createJiti(path, {
    fsCache: false,
    interopDefault: false,
    virtualModules: { duebook },
  })
  const module = await jiti.import<{ default?: unknown }>(path).catch((cause: unknown) => {
    const reason = cause instanceof Error ? cause.message : String(cause)
    const line = reason.replace(/\nRequire stack:.*/s, '').replace(/\s+/g, ' ')
    throw new Refusal(`The config ${path} could not be loaded (${line}).`, { cause })
  })
  if (isExported(module.default)) return module.default
  throw new Refusal(`The config ${path} must end in "export default defineConfig({ … })".`)
}

function isExported(value: unknown): value is Config {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}
