import { setFlagsFromString } from 'node:v8'
import type { Database } from '../src/database/connection.js'
import type { Duebook } from '../src/opening/open.js'
import type { Context } from '../src/schema/declarations/context.js'
import { readSettings } from '../src/settings/read-settings.js'
import type { Settings } from '../src/settings/settings.js'
import { openFor } from './open-for.js'
import { beforeEndingBySignal } from './stop-signal.js'

/** Opens the database around a command's work, whether or not a server is using it. */
export async function withDuebook<Result>(
  work: (context: Context & { db: Database }, opened: Duebook) => Promise<Result>,
  settings: Settings = readSettings(),
): Promise<Result> {
  const opening = openFor(settings)
  const release = beforeEndingBySignal(async () => (await opening).abandon())
  try {
    const opened = await opening
    // Where memory is plentiful, V8 lets the heap grow to four times what is in use. That suits only the start.
    setFlagsFromString('--heap-growing-percent=40')
    return await work(opened.context, opened).finally(opened.close)
  } finally {
    await release()
  }
}
