import type { Context } from '../src/context.js'
import type { Database } from '../src/database/connection.js'
import { openDuebook, type Duebook } from '../src/open.js'
import { shippedSchemaPath } from '../src/paths.js'
import { readSettings } from '../src/read-settings.js'
import { Refusal } from '../src/refusal.js'
import type { Settings } from '../src/settings.js'
import { beforeEndingBySignal } from './stop-signal.js'

/** Opens the database around a command's work, whether or not a server is using it. */
export async function withDuebook<Result>(
  work: (context: Context & { db: Database }, opened: Duebook) => Promise<Result>,
  settings: Settings = readSettings(),
): Promise<Result> {
  const opening = open(settings)
  const release = beforeEndingBySignal(async () => (await opening).abandon())
  try {
    const opened = await opening
    return await work(opened.context, opened).finally(opened.close)
  } finally {
    await release()
  }
}

async function open(settings: Settings): Promise<Duebook> {
  const { schemaPath, configPath } = settings
  if (schemaPath !== undefined) {
    const { loadConfig } = await import('./load-config.js')
    const config = configPath === undefined ? {} : await loadConfig(configPath)
    return openDuebook({ settings, schemaPath, config })
  }
  if (configPath !== undefined) {
    throw new Refusal('A config describes a schema of your own: name that with --schema.')
  }
  const { application } = await import('./application.js')
  const config = application(settings)
  return openDuebook({ settings, schemaPath: shippedSchemaPath, config, migrateSchema: true })
}
