import { existsSync } from 'node:fs'
import { createJiti } from 'jiti'
import * as duebook from '../src/index.js'
import { Refusal } from '../src/refusal.js'
import type { Config } from '../src/schema/define-config.js'

const LISTS = ['areas', 'models', 'jobs', 'mails']

/** The file may be TypeScript, and its `duebook` is the running one wherever the file lies. */
export async function loadConfig(path: string): Promise<Config> {
  if (!existsSync(path)) throw new Refusal(`The config ${path} does not exist.`)
  const jiti = createJiti(path, { fsCache: false, virtualModules: { duebook } })
  const config = await jiti.import(path, { default: true }).catch((cause: unknown) => {
    const reason = cause instanceof Error ? cause.message : String(cause)
    const line = reason.replace(/\nRequire stack:.*/s, '').replace(/\s+/g, ' ')
    throw new Refusal(`The config ${path} could not be loaded (${line}).`, { cause })
  })
  if (isConfig(config)) return config
  throw new Refusal(`The config ${path} must end in "export default defineConfig({ … })".`)
}

function isConfig(value: unknown): value is Config {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return false
  const entries = Object.entries(value).filter(([name]) => LISTS.includes(name))
  const isEmpty = Object.keys(value).length === 0
  return isEmpty || (entries.length > 0 && entries.every(([, list]) => Array.isArray(list ?? [])))
}
