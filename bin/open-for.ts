import { openDuebook, type Duebook } from '../src/open.js'
import { shippedSchemaPath } from '../src/paths.js'
import { Refusal } from '../src/refusal.js'
import type { Config } from '../src/schema/define-config.js'
import type { Settings } from '../src/settings.js'
import { checkConfig } from './check-config.js'

/** Opens the user's schema when the settings name one, and else the shipped application. */
export async function openFor(settings: Settings, given?: Config): Promise<Duebook> {
  const { schemaPath, configPath } = settings
  if (schemaPath !== undefined) {
    const config = given ?? (await configAt(configPath))
    checkConfig(config)
    return openDuebook({ settings, schemaPath, config })
  }
  if (given ?? configPath) {
    throw new Refusal('A config describes a schema of your own: name that with --schema.')
  }
  const { application } = await import('./application.js')
  const config = application(settings)
  return openDuebook({ settings, schemaPath: shippedSchemaPath, config, migrateSchema: true })
}

async function configAt(path: string | undefined): Promise<Config> {
  if (path === undefined) return {}
  const { loadConfig } = await import('./load-config.js')
  return loadConfig(path)
}
