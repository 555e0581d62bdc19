// What an invoice's page says of its direct debits.
import { defineModel, flag, sql } from '../../../index.js'
import type { Cell, RecordActionContext, Report } from '../../../index.js'
import { formatDay } from '../books/days.js'
import { collectByDirectDebit } from './actions.js'
import { isBeingCollected } from '../debits/open-collection.js'
import { reasonOf } from '../debits/reasons.js'
import { YES_OR_NO } from '../models/invoice.js'

interface Attempt {
  id: string
  status: 'OPEN' | 'BOOKED' | 'RETURNED'
  amount: string
  fee: string | null
  collectOn: string
  returnedOn: string | null
  returnReason: string | null
}

const BADGES = {
  OPEN: { value: 'Not booked yet', tone: 'warning' },
  BOOKED: { value: 'Booked', tone: 'good' },
  RETURNED: { value: 'Returned', tone: 'bad' },
} as const

export const invoiceDebits = defineModel('Invoice', {
  computed: {
    isBeingCollected: {
      ...flag(({ row }) => isBeingCollected(row.id), { label: 'Being collected', tone: 'neutral' }),
      where: ({ row }, value) => sql`${isBeingCollected(row.id)} = ${value}::boolean`,
      inBulk: {
        ...YES_OR_NO,
        sql: () => sql`SELECT id, ${isBeingCollected(sql`i.id`)} FROM "Invoice" i`,
      },
    },
  },
  fieldsets: [
    { label: 'Direct debit', reads: ['Debit', 'Collection'], report: attempts },
    { tab: 'Corrections', related: ['debits'] },
  ],
  actions: { collectByDirectDebit },
})

async function attempts({ db, id }: RecordActionContext): Promise<Report | undefined> {
  const all = await db.query<Attempt>(sql`
    SELECT d.id::text, status, amount, fee, "collectOn", "returnedOn", "returnReason"
    FROM "Debit" d JOIN "Collection" c ON c.id = d."collectionId"
    WHERE "invoiceId" = ${id} AND status <> 'WITHDRAWN' ORDER BY d.id`)
  const last = all.at(-1)
  if (!last) return undefined
  const rows = all.map(({ id, status, collectOn, amount, fee }): Cell[] => [
    BADGES[status],
    { value: { date: collectOn }, link: { model: 'Debit', id } },
    { amount, currency: 'EUR' },
    fee && { amount: fee, currency: 'EUR' },
  ])
  return {
    summary: standing(last),
    table: {
      columns: ['Status', 'Collection day', 'Amount', 'Bank fee'],
      rows,
      hasRowHeadings: true,
    },
  }
}

function standing({ status, collectOn, returnedOn, returnReason }: Attempt): string {
  if (returnedOn) {
    return `The debit came back on ${formatDay(returnedOn)}. ${reasonOf(returnReason).words}.`
  }
  return status === 'OPEN'
    ? `It is in the collection for ${formatDay(collectOn)}. No reminder goes out until that is booked or withdrawn.`
    : `It was collected on ${formatDay(collectOn)}.`
}
