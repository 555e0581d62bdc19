import { sql, type Context, type Proposal, type Values } from '../../../index.js'
import { formatMoney } from '../money.js'
import { recordPayment } from '../payments.js'
import { bankLine, identify, type BankLine } from './bank-lines.js'
import { findLeads, type Candidate, type Leads } from './find-invoices.js'

type Verdict = Pick<Proposal, 'status' | 'reason'> & { invoice?: Candidate }

/** The invoices that lines have taken, and the fingerprints of lines that are sure or recorded. */
interface Progress {
  settled: Set<number>
  twins: Set<string>
}

const LONGEST_REFERENCE = 200

export async function proposePayments(
  context: Context,
  rows: { line: number; values: Values }[],
): Promise<Proposal[]> {
  const lines = rows.map(bankLine)
  const incoming = lines.filter(({ amount, paidOn }) => paidOn && Number(amount) > 0)
  await identify(context, incoming)
  const leadsOf = await findLeads(context, incoming)
  const [books] = await context.db.query<{ today: string; currency: string | null }>(sql`
    SELECT ${context.today} AS today,
      (SELECT min(currency) FROM "Plan" HAVING count(DISTINCT currency) = 1) AS currency`)
  const progress: Progress = { settled: new Set(), twins: new Set() }
  const verdicts = new Map<BankLine, Verdict>()
  const leads = new Map(incoming.map((line) => [line, leadsOf(line)]))
  // Lines with a number go first, so that no guess takes their invoice.
  const hasNumber = (line: BankLine): number => Number(!!leads.get(line)?.named.length)
  for (const line of lines.toSorted((one, other) => hasNumber(other) - hasNumber(one))) {
    const verdict = judge(line, leads.get(line), progress, books?.today ?? '')
    if (verdict.status === 'matched' || line.isKnown) progress.twins.add(line.fingerprint)
    verdicts.set(line, verdict)
  }
  return [...verdicts].map(([line, verdict]) => proposalOf(line, verdict, books?.currency))
}

function judge(
  line: BankLine,
  leads: Leads | undefined,
  progress: Progress,
  today: string,
): Verdict {
  if (!line.paidOn) return { status: 'rejected', reason: 'The date is empty.' }
  if (line.amount === undefined) return { status: 'rejected', reason: 'The amount is empty.' }
  if (!leads) return { status: 'skipped', reason: 'No money came in.' }
  if (line.isKnown) {
    return { status: 'known', reason: 'This line is in the books.', invoice: leads.named[0] }
  }
  if (line.paidOn > today) return { status: 'rejected', reason: 'The date is in the future.' }
  const verdict = byNumber(line, leads.named, progress) ?? byAmount(line, leads.alike, progress)
  if (!verdict.invoice || !leads.paidByHand.includes(verdict.invoice.userId)) return verdict
  const reason = 'This member has a payment of this amount from about that day. Is it the same one?'
  return { ...verdict, status: 'doubtful', reason }
}

function byNumber(line: BankLine, named: Candidate[], progress: Progress): Verdict | undefined {
  const { amount, currency, fingerprint } = line
  const open = named.filter(({ id, balance }) => balance !== '0' && !progress.settled.has(id))
  const invoice = open[0] ?? named[0]
  if (!invoice) return undefined
  const { number, balance } = invoice
  if (currency && currency !== invoice.currency) {
    return { status: 'unmatched', reason: `${number} is in ${invoice.currency}, not ${currency}.` }
  }
  const doubt = (reason: string): Verdict => ({ status: 'doubtful', reason, invoice })
  if (named.length > 1) {
    return doubt(`It names several invoices. It settles ${number}, and then that member’s oldest.`)
  }
  if (open.length > 0 && balance === amount) {
    progress.settled.add(invoice.id)
    return { status: 'matched', reason: `The number and the amount of ${number} agree.`, invoice }
  }
  if (open.length > 0) {
    return doubt(
      `${number} has ${formatMoney({ amount: balance, currency: invoice.currency })} left to pay.`,
    )
  }
  const rest = 'goes to other invoices or becomes credit'
  return progress.twins.has(fingerprint)
    ? { status: 'matched', reason: `${number} was paid twice, so this ${rest}.`, invoice }
    : doubt(`${number} is paid already, so this ${rest}.`)
}

function byAmount({ currency }: BankLine, alike: Candidate[], { settled }: Progress): Verdict {
  const invoice = alike.find(
    (each) => !settled.has(each.id) && (currency ?? each.currency) === each.currency,
  )
  if (!invoice) {
    return {
      status: 'unmatched',
      reason: 'No invoice was found. Record it by hand if it is a member’s.',
    }
  }
  settled.add(invoice.id)
  return {
    status: 'doubtful',
    reason: `It gives no number, but ${invoice.number} has this amount.`,
    invoice,
  }
}

function proposalOf(
  bank: BankLine,
  { status, reason, invoice }: Verdict,
  usual?: string | null,
): Proposal {
  const { line, paidOn, amount, requestKey } = bank
  const words = [bank.payer, bank.text].filter(Boolean).join(': ')
  const reference = [...words].slice(0, LONGEST_REFERENCE).join('') || undefined
  const currency = /^[A-Z]{3}$/.test(bank.currency ?? '')
    ? bank.currency
    : (invoice?.currency ?? usual)
  const cells: Proposal['cells'] = [
    paidOn ? { date: paidOn } : null,
    reference ?? null,
    amount === undefined ? null : currency ? { amount, currency } : Number(amount),
    invoice ? { value: invoice.number, link: { model: 'Invoice', id: String(invoice.id) } } : null,
    invoice?.memberName ?? null,
  ]
  if (!invoice || !requestKey || !amount) return { line, status, reason, cells }
  const { id: invoiceId, userId } = invoice
  const payment = {
    userId,
    invoiceId,
    amount,
    currency: invoice.currency,
    paidOn,
    reference,
    requestKey,
  }
  const record = (context: Context): Promise<unknown> => recordPayment(context, payment)
  return { line, status, reason, cells, match: String(invoiceId), record }
}
