import { z } from 'zod'
import { ENTRY_KINDS } from '../../src/history/entry.js'
import { listEntries } from '../../src/history/read.js'
import { undoEntry } from '../../src/undo/undo.js'
import { success } from '../answers/action.js'
import type { ActionAnswer } from '../protocol/protocol.js'
import { parseCommand } from '../requests/parse-command.js'
import { pageNumber, requireRole, searchText, type PageRequest } from './page-request.js'

const querySchema = z.object({
  q: searchText,
  model: z
    .string('Give the name of one model.')
    .regex(/^\w{0,200}$/, 'No model has that name.')
    .optional(),
  kind: z
    .enum(['', ...ENTRY_KINDS], `The kind must be one of ${ENTRY_KINDS.join(', ')}.`)
    .optional(),
  page: pageNumber,
})
const commandSchema = z.object({
  command: z.literal('undo', 'The command must be undo.'),
  entry: z.union([z.string().max(200), z.int()], 'Give the number of one entry.').transform(String),
})

export async function answerHistoryPage({
  context,
  method,
  query,
  body,
}: PageRequest): Promise<ActionAnswer> {
  requireRole(context, 'viewer', 'Sign in to see the history.')
  if (method === 'get') {
    const { page, kind, ...filter } = parseCommand(querySchema, query)
    return { history: await listEntries(context, { ...filter, kind: kind || undefined }, page) }
  }
  const { entry, remarks } = await undoEntry(context, parseCommand(commandSchema, body).entry)
  if (entry.kind === 'import') return success('The import was undone.')
  const done =
    entry.title === null
      ? 'The change was undone.'
      : entry.kind === 'delete'
        ? `Restored “${entry.title}”.`
        : `The edit of “${entry.title}” was undone.`
  return success([done, ...remarks].join(' '))
}
