// What a list's screen asks for beside its rows.
import { z } from 'zod'
import { Refusal } from '../../src/base/refusal.js'
import { countByDay } from '../../src/reading/lists/days.js'
import { sumsOf } from '../../src/reading/lists/sums.js'
import { chooseColumns, chosenColumns } from '../../src/saved-filters/columns.js'
import type { Model } from '../../src/schema/catalog/model.js'
import type { ActionCall, AdminAction } from '../answers/action.js'
import { listedFields, listingOf } from '../options/listing.js'
import { virtualNames } from '../options/placement.js'
import type { ColumnsAnswer, DaysAnswer, SumsAnswer } from '../protocol/list-protocol.js'
import type { ActionAnswer } from '../protocol/protocol.js'
import { parseCommand } from '../requests/parse-command.js'
import { criteriaOf } from '../requests/query.js'

const CHOICE = '"chosen" must be the names of columns with commas between them, or null.'
const choiceSchema = z.object({ chosen: z.string(CHOICE).regex(/[^,]/, CHOICE).nullable() })

export function listingActions(model: Model): AdminAction[] {
  const { summed, calendar } = listingOf(model)
  const handlers = {
    listColumns: columns,
    ...(summed && { listSums: sums }),
    ...(calendar && { listDays: days }),
  }
  return Object.entries(handlers).map(([name, handle]) => ({
    name,
    places: ['resource'],
    role: 'viewer',
    handle,
  }))
}

async function columns(call: ActionCall): Promise<ActionAnswer & ColumnsAnswer> {
  const { context, model, isPost, input } = call
  if (isPost) {
    const { chosen } = parseCommand(choiceSchema, input)
    const names = chosen === null ? null : [...new Set(chosen.split(',').filter(Boolean))]
    const virtual = virtualNames(model)
    listedFields(model, names?.filter((name) => !virtual.includes(name)).join() ?? '')
    await chooseColumns(context, model, names)
  }
  return { chosen: (await chosenColumns(context, model))?.join() ?? null }
}

async function sums(call: ActionCall): Promise<ActionAnswer & SumsAnswer> {
  const { context, model, query } = call
  const fields = listedFields(model, query.get('fields') || listingOf(model).summed?.join() || '')
  return { sums: await sumsOf(context, model, criteriaOf(call), fields) }
}

async function days(call: ActionCall): Promise<ActionAnswer & DaysAnswer> {
  const first = call.query.get('first')
  if (!first) throw new Refusal('Give the first day as "first".')
  return { counts: await countByDay(call.context, call.model, criteriaOf(call), first) }
}
