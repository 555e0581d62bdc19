import { sql, type Context, type Sql } from '../../../index.js'
import { isInZone, nextInvoiceDay, type Zone } from '../books/calendar.js'

const BATCH_SIZE = 4000
const FIRST_BATCH_SIZE = 2000
// So many are sorted by id, so that a batch's rows and index entries share their pages.
const PAGE_SIZE = 40_000

interface Due {
  id: number
  day: string
  /** Roughly how many periods have begun. */
  periods: number
}

export async function countDue({ db }: Context, zones: Zone[]): Promise<number> {
  let total = 0
  for (const zone of zones) {
    const [due] = await db.query<{ count: number }>(
      sql`SELECT count(*)::int FROM "Membership" m WHERE ${isDueIn(zone)}`,
    )
    total += due?.count ?? 0
  }
  return total
}

/** The ids of a zone's due memberships, in batches that make about the same number of invoices. */
export async function* dueBatches({ db }: Context, zone: Zone): AsyncGenerator<number[]> {
  let last: Due | undefined
  do {
    const page = await db.query<Due>(sql`
      SELECT m.id, day, 1 + (least(${zone.today}::date, m."endsOn") - day) / (p."intervalCount"
        * CASE p."interval" WHEN 'DAY' THEN 1 WHEN 'WEEK' THEN 7 WHEN 'MONTH' THEN 30 ELSE 365 END) AS periods
      FROM (
        SELECT m.id, m."planId", m."endsOn", ${nextInvoiceDay} AS day FROM "Membership" m
        WHERE ${isDueIn(zone)}
          AND (${nextInvoiceDay}, m.id) > (${last?.day ?? '-infinity'}::date, ${last?.id ?? 0}::int)
        ORDER BY day, m.id LIMIT ${PAGE_SIZE}
      ) m JOIN "Plan" p ON p.id = m."planId" ORDER BY day, m.id`)
    last = page[PAGE_SIZE - 1]
    page.sort((a, b) => a.id - b.id)
    for (const batch of cutBySize(page, ({ periods }) => periods)) yield batch.map(({ id }) => id)
  } while (last)
}

/** In a zone that the server does not know, every membership with days to bill may be due. */
function isDueIn(zone: Zone): Sql {
  return sql`${isInZone(zone)} AND ${nextInvoiceDay} <= ${zone.today ?? '9999-12-31'}::date`
}

/** A batch ends with the item that fills it. The first is smaller, since it has the books to itself. */
export function* cutBySize<Item>(items: Item[], sizeOf: (item: Item) => number): Generator<Item[]> {
  let batch: Item[] = []
  let size = BATCH_SIZE - FIRST_BATCH_SIZE
  for (const item of items) {
    batch.push(item)
    size += sizeOf(item)
    if (size < BATCH_SIZE) continue
    yield batch
    batch = []
    size = 0
  }
  if (batch.length > 0) yield batch
}
