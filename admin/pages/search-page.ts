import { z } from 'zod'
import { searchAll, type Findings } from '../../src/reading/lists/search-all.js'
import { parseCommand } from '../requests/parse-command.js'
import { requireRole, searchText, type PageCall } from './page-request.js'

const LINES = 'application/x-ndjson'
const querySchema = z.object({ q: searchText })

/** A client that accepts NDJSON gets each model's findings as a line, the moment they are there. */
export async function answerSearchPage({
  context,
  query,
  request,
  response,
}: PageCall): Promise<{ findings: Findings[] }> {
  requireRole(context, 'viewer', 'Sign in to search.')
  const { q: text } = parseCommand(querySchema, query)
  const findings: Findings[] = []
  const streams = request.accepts(['json', LINES]) === LINES
  const stop = new AbortController()
  response.once('close', () => stop.abort())
  const send = (found: Findings): void => {
    if (stop.signal.aborted) return
    if (!response.headersSent) {
      response
        .type(LINES)
        .set({ 'Cache-Control': 'no-store, no-transform', 'X-Accel-Buffering': 'no' })
    }
    response.write(`${JSON.stringify(found)}\n`)
  }
  try {
    const onFindings = streams ? send : (found: Findings) => findings.push(found)
    if (text !== '') await searchAll(context, { text, signal: stop.signal, onFindings })
  } finally {
    stop.abort()
  }
  if (streams) response.status(response.headersSent ? 200 : 204).end()
  return { findings }
}
