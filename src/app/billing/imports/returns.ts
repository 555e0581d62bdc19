// Money that goes out may be a payment coming back: a returned direct debit, or a refund.
import { sql, type Context } from '../../../index.js'
import { formatDay } from '../books/days.js'
import { mayBringMoney, type StatementLine } from './bank-lines.js'
import { nameOf, type Leads } from './find-invoices.js'

/** What a return and its payment share: an invoice, or else the payer and the amount. */
interface Tied {
  paidOn: string
  invoices: number[]
  payer: string
  amount?: string
}

type Line = Tied & { line: StatementLine }

// A member can have a direct debit returned for eight weeks.
const DAYS_TO_RETURN = 60

/** Why a person should look at a line, for those that may be a payment and its return. */
export async function findReturns(
  context: Context,
  leads: Map<StatementLine, Leads>,
): Promise<Map<StatementLine, string>> {
  const lines = [...leads].flatMap(([line, { named, alike }]): Line[] => {
    const isOfNoMember = mayBringMoney(line) && named.length + alike.length === 0
    return line.status === 'void' || isOfNoMember
      ? []
      : [{ ...line, invoices: named.map(({ id }) => id), line }]
  })
  const backs = lines.filter(({ line }) => line.direction !== 'in')
  const incoming = lines.filter(({ line }) => mayBringMoney(line))
  const outgoing = backs.filter(({ line }) => line.direction === 'out')
  const lastBack = byTie(backs, tiesOfReturn, 'last')
  const lastOut = byTie(outgoing, tiesOfReturn, 'last')
  const firstLine = byTie(incoming, tiesOfPayment, 'first')
  const firstRecorded = byTie(await standingPayments(context, outgoing), tiesOfPayment, 'first')
  const doubts = new Map<StatementLine, string>()
  for (const each of incoming) {
    const later = each.line.direction ? lastBack : lastOut
    const back = later(tiesOfPayment(each)).find(({ paidOn }) => paidOn >= each.paidOn)
    if (back) doubts.set(each.line, `This money may have gone back on ${formatDay(back.paidOn)}.`)
  }
  for (const each of outgoing) {
    const isEarlier = ({ paidOn }: Tied): boolean => paidOn <= each.paidOn
    const payment = firstLine(tiesOfReturn(each)).find(isEarlier)
    if (firstRecorded(tiesOfReturn(each)).some(isEarlier)) {
      doubts.set(
        each.line,
        'Money went out. If a recorded payment came back, reverse that payment.',
      )
    } else if (payment) {
      doubts.set(
        each.line,
        `Money went out. It may be the return of what came in on ${formatDay(payment.paidOn)}.`,
      )
    }
  }
  return doubts
}

function tiesOfPayment({ invoices, payer, amount }: Tied): string[] {
  return [...invoices.map(String), ...(payer ? [`${amount} ${nameOf(payer)}`] : [])]
}

function tiesOfReturn(back: Tied): string[] {
  return back.invoices.length > 0 ? back.invoices.map(String) : tiesOfPayment(back)
}

function byTie<Item extends Tied>(
  items: Item[],
  tiesOf: (item: Tied) => string[],
  kept: 'first' | 'last',
): (ties: string[]) => Item[] {
  const sorted = items.toSorted((one, other) => Date.parse(one.paidOn) - Date.parse(other.paidOn))
  if (kept === 'first') sorted.reverse()
  const found = new Map(sorted.flatMap((item) => tiesOf(item).map((tie) => [tie, item] as const)))
  return (ties) => ties.flatMap((tie) => found.get(tie) ?? [])
}

function standingPayments({ db }: Context, outgoing: Tied[]): Promise<Tied[]> {
  const [since] = outgoing.map(({ paidOn }) => paidOn).sort()
  return db.query<Tied>(sql`
    SELECT "paidOn", array_remove(ARRAY["invoiceId"], NULL) AS invoices,
      coalesce(split_part(reference, ': ', 1), '') AS payer, trim_scale(amount) AS amount
    FROM "Payment"
    WHERE "reversedOn" IS NULL AND amount > 0 AND (
      "invoiceId" = ANY (${outgoing.flatMap(({ invoices }) => invoices)}::int[])
      OR "paidOn" >= ${since}::date - ${DAYS_TO_RETURN}::int AND "requestKey" LIKE 'bank:%'
        AND amount = ANY (${[...new Set(outgoing.map(({ amount }) => amount))]}::numeric[]))`)
}
