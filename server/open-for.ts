import { log } from '../src/base/log.js'
import { shippedSchemaPath } from '../src/base/paths.js'
import { Refusal } from '../src/base/refusal.js'
import { openDuebook, type Duebook, type OpenOptions } from '../src/opening/open.js'
import type { Config } from '../src/schema/declarations/define-config.js'
import type { Settings } from '../src/settings/settings.js'
import { checkConfig } from './check-config.js'

export async function openFor(settings: Settings, given?: Config): Promise<Duebook> {
  const opened = await openDuebook(await optionsFor(settings, given))
  const { catalog } = opened.context
  if (!catalog.adminjs) return opened
  try {
    const { applyAdminJsOptions } = await import('../admin/options/load.js')
    await applyAdminJsOptions(catalog, settings.adminPath ?? '/admin')
    return opened
  } catch (error) {
    await opened.close()
    throw error
  }
}

/** The user's schema when the settings name one, and else the shipped application. */
export async function optionsFor(settings: Settings, given?: Config): Promise<OpenOptions> {
  const { schemaPath, configPath, logLevel } = settings
  if (logLevel) log.level = logLevel
  if (schemaPath !== undefined) {
    const config = given ?? (await configAt(configPath, schemaPath))
    checkConfig(config)
    return { settings, schemaPath, config }
  }
  if (given ?? configPath) {
    throw new Refusal('A config describes a schema of your own: name that with --schema.')
  }
  const { application } = await import('./application.js')
  const config = application(settings)
  return { settings, schemaPath: shippedSchemaPath, config, migrateSchema: true }
}

async function configAt(path: string | undefined, schemaPath: string): Promise<Config> {
  if (path === undefined) return {}
  const { loadConfig } = await import('./load-config.js')
  return loadConfig(path, schemaPath)
}
