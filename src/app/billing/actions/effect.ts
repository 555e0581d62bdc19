import {
  counted,
  sql,
  type Cell,
  type Reach,
  type RecordAction,
  type RecordActionContext,
  type Report,
  type Sql,
} from '../../../index.js'
import { formatDay } from '../books/days.js'
import { formatMoney } from '../books/money.js'
import { nextInvoiceOn } from '../changes/amendment.js'
import { ISSUES } from './reach.js'

const ROWS_SHOWN = 24

type Change = (context: RecordActionContext) => Promise<string>

interface Document {
  description: string
  first: string
  last: string
  amount: string
  currency: string
}

/**
 * An action on a membership whose preview does the real work, which is then rolled back. So what
 * staff confirm is what they get. `change` returns a sentence that is true before and after.
 */
export function withEffect(
  change: Change,
): Pick<RecordAction, 'on' | 'preview' | 'run' | keyof Reach> {
  return {
    on: 'record',
    ...ISSUES,
    async preview(context) {
      const { sentences, written } = await perform(context, change, 'future')
      return { summary: sentences, ...(await listDocuments(context, written)) }
    },
    run: async (context) => (await perform(context, change, 'past')).sentences,
  }
}

async function perform(
  context: RecordActionContext,
  change: Change,
  tense: 'future' | 'past',
): Promise<{ sentences: string; written: Sql }> {
  const { db, id } = context
  await db.execute(sql`SELECT FROM "Membership" WHERE id = ${id} FOR NO KEY UPDATE`)
  const [before] = await db.query<{ id: number }>(
    sql`SELECT coalesce(max(id + 0), 0) AS id FROM "Invoice" WHERE "membershipId" = ${id}`,
  )
  const outcome = await change(context)
  const written = sql`i."membershipId" = ${id} AND (i.id > ${before?.id}) IS TRUE`
  const sums = await sumDocuments(context, written)
  const next = await nextInvoiceOn(context, id)
  const sentences = [
    outcome,
    sums && (tense === 'past' ? `Issued ${sums}.` : `This will issue ${sums}.`),
    next ? `The next invoice is for ${formatDay(next)}.` : 'No further invoice is planned.',
  ]
  return { sentences: sentences.filter(Boolean).join(' '), written }
}

async function sumDocuments({ db }: RecordActionContext, written: Sql): Promise<string> {
  const sums = await db.query<{
    noun: string
    count: number
    amount: string
    currency: string
  }>(sql`
    SELECT CASE WHEN total < 0 THEN 'credit note' ELSE 'invoice' END AS noun, currency,
      count(*)::int, abs(sum(total)) AS amount
    FROM "Invoice" i WHERE ${written} GROUP BY 1, 2 ORDER BY 1, 2`)
  return new Intl.ListFormat('en-GB').format(
    sums.map((sum) => `${counted(sum.count, sum.noun)} for ${formatMoney(sum)}`),
  )
}

async function listDocuments(
  { db }: RecordActionContext,
  written: Sql,
): Promise<Omit<Report, 'summary'>> {
  const documents = await db.query<Document>(sql`
    SELECT (SELECT string_agg(description, ', ' ORDER BY id) FROM "InvoiceLine" WHERE "invoiceId" = i.id) AS description,
      i."periodStart" AS first, i."periodEnd" - 1 AS last, i.total AS amount, i.currency
    FROM "Invoice" i WHERE ${written} ORDER BY i.id LIMIT ${ROWS_SHOWN + 1}`)
  if (documents.length === 0) return {}
  return {
    table: {
      columns: ['For', 'First day', 'Last day', 'Total'],
      rows: documents.slice(0, ROWS_SHOWN).map(toRow),
    },
    warnings: documents.length > ROWS_SHOWN ? [`Only the first ${ROWS_SHOWN} are listed.`] : [],
  }
}

function toRow({ description, first, last, amount, currency }: Document): Cell[] {
  return [description, { date: first }, { date: last }, { amount, currency }]
}
