import type { Writable } from 'node:stream'
import { log } from '../../src/base/log.js'
import { Refusal } from '../../src/base/refusal.js'
import { exportRecords, FORMATS, isReaderGone } from '../../src/export/export-records.js'
import { headingsOf } from '../../src/import/table/headings.js'
import { orderFor } from '../../src/reading/lists/order.js'
import type { ActionCall, AdminAction } from '../answers/action.js'
import { listedFields } from '../options/listing.js'
import type { ActionAnswer } from '../protocol/protocol.js'
import { criteriaOf, directionOf } from '../requests/query.js'
import { asAttachment } from './download.js'

// An export holds a connection to the database, which a reader who has stalled must give back.
const STALLED_MS = 120_000

export function exportActions(): AdminAction[] {
  return [{ name: 'export', places: ['resource'], role: 'viewer', handle }]
}

/** Takes `format`, `labelled=a,b`, and the filters, search and order of `list`. */
async function handle({
  context,
  model,
  query,
  within,
  response,
}: ActionCall): Promise<ActionAnswer> {
  const format = FORMATS.find((known) => known === (query.get('format') ?? 'csv'))
  if (!format) throw new Refusal('The format must be csv, xlsx or json.')
  const wish = { sortBy: query.get('sortBy') ?? '', direction: directionOf(query) }
  const fields = listedFields(model, query.get('labelled') ?? '')
  const request = {
    ...criteriaOf({ query, within }),
    format,
    order: orderFor(model, wish),
    marksEncoding: true,
    labelled: fields.length > 0 ? { fields, headingOf: headingsOf(context, model) } : undefined,
  }
  let isOpen = false
  const open = (): Writable => {
    isOpen = true
    const name = `${model.pluralLabel}.${format}`
    return asAttachment(response, name).setTimeout(STALLED_MS, () => response.destroy())
  }
  await exportRecords(context, model, request, open).catch((error: unknown) => {
    if (!isOpen) throw error
    // The broken connection tells the browser that the file is incomplete.
    if (isReaderGone(error)) return void response.destroy()
    response.destroy(new Error('An export failed'))
    log.error({ err: error, model: model.name }, 'An export failed')
  })
  return {}
}
