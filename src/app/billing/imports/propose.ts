import { sql, type Context, type Proposal } from '../../../index.js'
import { formatMoney } from '../books/money.js'
import { recordPayment } from '../books/payments.js'
import {
  fingerprintOf,
  identify,
  isClear,
  mayBringMoney,
  type Standing,
  type StatementLine,
} from './bank-lines.js'
import { findLeads, type Candidate, type Leads } from './find-invoices.js'
import { findReturns } from './returns.js'

type Verdict = Pick<Proposal, 'status' | 'reason'> & { invoice?: Candidate }

/** The invoices that lines have taken, and the fingerprints of lines that are sure or recorded. */
interface Progress {
  settled: Set<number>
  twins: Set<string>
}

const LONGEST_REFERENCE = 200

/** For the lines of a statement in any format. */
export async function proposePayments(
  context: Context,
  lines: StatementLine[],
): Promise<Proposal[]> {
  const moving = lines.filter(({ amount, paidOn }) => paidOn && Number(amount) > 0)
  const standings = await identify(context, [
    ...moving.filter(mayBringMoney),
    ...moving.filter((line) => !mayBringMoney(line)),
  ])
  const isKnown = (line: StatementLine): boolean => standings.get(line)?.isKnown === true
  const leadsOf = await findLeads(context, moving)
  const leads = new Map(moving.map((line) => [line, leadsOf(line)]))
  const returns = await findReturns(context, new Map([...leads].filter(([line]) => !isKnown(line))))
  const [books] = await context.db.query<{ today: string }>(sql`SELECT ${context.today} AS today`)
  const progress: Progress = { settled: new Set(), twins: new Set() }
  // Clear lines with a number go first, so that no guess takes their invoice.
  const rank = (line: StatementLine): number =>
    leads.get(line)?.named.length ? 1 + Number(isClear(line)) : 0
  return lines
    .toSorted((one, other) => rank(other) - rank(one))
    .map((line) => {
      const known = { leads: leads.get(line), isKnown: isKnown(line), mayReturn: returns.get(line) }
      const verdict = judge(line, known, progress, books?.today ?? '')
      if (verdict.status === 'matched' || known.isKnown)
        progress.twins.add(fingerprintOf(line, line.amount))
      return proposalOf(line, verdict, standings.get(line))
    })
}

function judge(
  line: StatementLine,
  { leads, isKnown, mayReturn }: { leads?: Leads; isKnown: boolean; mayReturn?: string },
  progress: Progress,
  today: string,
): Verdict {
  const named = leads?.named[0]
  if (isKnown) {
    const reason = mayBringMoney(line)
      ? 'This line is in the books.'
      : 'This line is in the books, though this file says that no money came in. Look at its payment.'
    return { status: 'known', reason, invoice: named }
  }
  if (line.status === 'void') return { status: 'skipped', reason: 'It is pending, or it failed.' }
  if (!line.paidOn) return { status: 'rejected', reason: 'The date is empty.' }
  if (line.amount === undefined) return { status: 'rejected', reason: 'The amount is empty.' }
  if (!leads || !mayBringMoney(line)) {
    return mayReturn
      ? { status: 'doubtful', reason: mayReturn, invoice: named }
      : { status: 'skipped', reason: 'No money came in.' }
  }
  if (line.paidOn > today) return { status: 'rejected', reason: 'The date is in the future.' }
  const verdict =
    byHousehold(line, leads, progress) ??
    byNumber(line, leads.named, progress) ??
    byAmount(line, leads.alike, progress)
  if (!verdict.invoice) return verdict
  const doubt = (reason: string): Verdict => ({ ...verdict, status: 'doubtful', reason })
  if (mayReturn) return doubt(mayReturn)
  if (!isClear(line)) return doubt(line.doubt ?? 'Its currency is not known.')
  if (!leads.paidByHand.includes(verdict.invoice.userId)) return verdict
  return doubt('This member has a payment of this amount from about that day. Is it the same one?')
}

/** One transfer for all that a household owes. */
function byHousehold(line: StatementLine, leads: Leads, progress: Progress): Verdict | undefined {
  const { named, household } = leads
  const [invoice = household[0]] = named
  const isOwn = ({ userId, currency }: Candidate): boolean =>
    userId === invoice?.userId && currency === (line.currency ?? invoice.currency)
  if (!invoice || household.length < 2 || ![...named, ...household].every(isOwn)) return undefined
  if (household.some(({ id }) => progress.settled.has(id))) return undefined
  for (const { id } of household) progress.settled.add(id)
  return named.length > 0
    ? { status: 'matched', reason: 'It pays all that this household owes.', invoice }
    : {
        status: 'doubtful',
        reason: 'It gives no number, but this household owes this amount.',
        invoice,
      }
}

function byNumber(
  line: StatementLine,
  named: Candidate[],
  progress: Progress,
): Verdict | undefined {
  const { amount, currency } = line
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
  return progress.twins.has(fingerprintOf(line, amount))
    ? { status: 'matched', reason: `${number} was paid twice, so this ${rest}.`, invoice }
    : doubt(`${number} is paid already, so this ${rest}.`)
}

function byAmount({ currency }: StatementLine, alike: Candidate[], { settled }: Progress): Verdict {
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
  bank: StatementLine,
  { status, reason, invoice }: Verdict,
  standing?: Standing,
): Proposal {
  const { line, paidOn, amount } = bank
  const signed = bank.direction === 'out' && Number(amount) > 0 ? `-${amount}` : amount
  const words = [bank.payer, bank.text].filter(Boolean).join(': ')
  const reference = [...words].slice(0, LONGEST_REFERENCE).join('') || undefined
  const currency = /^[A-Z]{3}$/.exec(bank.currency ?? '')?.[0]
  const cells: Proposal['cells'] = [
    paidOn ? { date: paidOn } : null,
    reference ?? null,
    signed === undefined ? null : currency ? { amount: signed, currency } : Number(signed),
    invoice ? { value: invoice.number, link: { model: 'Invoice', id: String(invoice.id) } } : null,
    invoice?.memberName ?? null,
  ]
  const isPayable = invoice && amount && standing?.isKnown === false && mayBringMoney(bank)
  // Staff are not asked about a line that no answer would book.
  const questions = bank.questions?.filter(({ answer }) => isPayable || answer !== undefined)
  if (!isPayable) return { line, status, reason, cells, questions }
  const { requestKey } = standing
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
  return { line, status, reason, cells, questions, match: String(invoiceId), record }
}
