import { afterInsert, Refusal, sql } from '../../../index.js'
import type {
  ActionContext,
  Choice,
  InputDeclaration,
  ModelAction,
  RecordAction,
  RecordActionContext,
  Report,
  Values,
} from '../../../index.js'
import { lockBooks } from '../books.js'
import { checkCurrency, formatMoney } from '../money.js'
import { findPayment, recordPayment, recordRefund, reversePayment } from '../payments.js'
import type { NewPayment, PaymentMethod, RecordedPayment } from '../payments.js'
import { balanceInWords, type Account } from './balance.js'
import { given, requestKey } from './inputs.js'

export const METHODS: Choice[] = [
  { value: 'BANK_TRANSFER', label: 'Bank transfer' },
  { value: 'CARD', label: 'Card' },
  { value: 'CASH', label: 'Cash' },
  { value: 'OTHER', label: 'Other' },
]

const DETAILS: Record<string, InputDeclaration> = {
  paidOn: { type: 'date', optional: true, help: 'Leave it empty for today.' },
  method: { type: 'enum', choices: METHODS, optional: true, initial: 'BANK_TRANSFER' },
  reference: { type: 'text', optional: true, maxLength: 200 },
  requestKey,
}

const ON_ACCOUNT: Record<string, InputDeclaration> = {
  amount: { type: 'decimal' },
  currency: {
    type: 'text',
    optional: true,
    maxLength: 3,
    help: 'Leave it empty if the member is billed in only one currency.',
  },
  ...DETAILS,
}

type Subject = Pick<NewPayment, 'userId' | 'invoiceId' | 'currency' | 'amount'>

export const payInvoice: RecordAction = {
  on: 'record',
  label: 'Record payment',
  when: ({ status }) => status !== 'creditNote',
  inputs: {
    amount: {
      type: 'decimal',
      optional: true,
      help: 'Leave it empty for all that is left to pay.',
    },
    ...DETAILS,
  },
  ...recording('payment', recordPayment, async ({ db, id, input }: RecordActionContext) => {
    const [invoice] = await db.query<Account & { rest: string | null }>(sql`
      SELECT "userId", currency, nullif(balance, 0) AS rest FROM "Invoice" WHERE id = ${id} AND total >= 0`)
    if (!invoice) throw new Refusal('A credit note cannot be paid.')
    const amount = given(input.amount) ?? invoice.rest
    if (amount === null)
      throw Refusal.ofFields({ amount: 'Nothing is left to pay on this invoice.' })
    return { ...invoice, invoiceId: id, amount }
  }),
}

export const payForMember: RecordAction = {
  on: 'record',
  label: 'Record payment',
  help: 'Settles the oldest unpaid invoices first.',
  inputs: ON_ACCOUNT,
  ...recording('payment', recordPayment, (context: RecordActionContext) =>
    onAccount(context, context.id),
  ),
}

export const payForAnyMember: ModelAction = {
  on: 'model',
  label: 'Record payment',
  help: 'Settles the oldest unpaid invoices first.',
  inputs: { user: { type: 'reference', target: 'User', label: 'Member' }, ...ON_ACCOUNT },
  ...recording('payment', recordPayment, (context: ActionContext) =>
    onAccount(context, String(context.input.user)),
  ),
}

export const refund: RecordAction = {
  on: 'record',
  label: 'Record refund',
  help: 'Records that you paid credit back to the member.',
  when: ({ amount }) => String(amount).startsWith('-'),
  inputs: {
    amount: { type: 'decimal', optional: true, help: 'Leave it empty for all the credit.' },
    ...DETAILS,
  },
  ...recording('refund', recordRefund, ({ record, input }: RecordActionContext) => {
    const credit = /^-(.+)/.exec(String(record.amount))?.[1]
    if (!credit) throw new Refusal('This member has no credit to refund.')
    return { ...accountOf(record), amount: given(input.amount) ?? credit }
  }),
}

export const reverse: RecordAction = {
  on: 'record',
  label: 'Reverse',
  help: 'For a payment that bounced or was entered by mistake. It stays in the list, marked as reversed.',
  when: ({ reversedOn }) => !reversedOn,
  inputs: { reason: { type: 'text', optional: true, maxLength: 200 } },
  preview: async (context) => ({ summary: await reverseAs('will be', context) }),
  run: (context) => reverseAs('was', context),
}

function recording<Given extends ActionContext>(
  noun: string,
  record: (context: Given, payment: NewPayment) => Promise<RecordedPayment>,
  subjectOf: (context: Given) => Promise<Subject> | Subject,
): { preview(context: Given): Promise<Report>; run(context: Given): Promise<string> } {
  const recordAs = async (verb: string, context: Given): Promise<string> => {
    const { paidOn, method, reference } = context.input
    const key = given(context.input.requestKey)
    await lockBooks(context.db)
    if (await findPayment(context, key)) return `This ${noun} has already been recorded.`
    const subject = await subjectOf(context)
    const { id } = await record(context, {
      ...subject,
      paidOn: given(paidOn),
      method: given(method) as PaymentMethod | undefined,
      reference: given(reference),
      requestKey: key,
    })
    await afterInsert(context, 'Payment', [id])
    return `${verb} a ${noun} of ${formatMoney(subject)}. ${await balanceInWords(context, subject)}`
  }
  return {
    preview: async (context) => ({ summary: await recordAs('This will record', context) }),
    run: (context) => recordAs('Recorded', context),
  }
}

async function onAccount({ db, input }: ActionContext, userId: string): Promise<Subject> {
  const inUse = await db.query<{ currency: string }>(sql`
    SELECT currency FROM "MemberBalance" WHERE "userId" = ${userId}
    UNION SELECT currency FROM "Membership" m JOIN "Plan" p ON p.id = m."planId" WHERE m."userId" = ${userId}`)
  const currency = given(input.currency) ?? (inUse.length === 1 ? inUse[0]?.currency : undefined)
  if (!currency) throw Refusal.ofFields({ currency: 'Enter the currency of this payment.' })
  if (given(input.currency)) checkCurrency(currency)
  return { userId, currency: currency.toUpperCase(), amount: String(input.amount) }
}

async function reverseAs(verb: string, context: RecordActionContext): Promise<string> {
  const { id, record, input } = context
  if (!(await reversePayment(context, id, given(input.reason)))) {
    return 'This payment has already been reversed.'
  }
  return `The payment ${verb} reversed. ${await balanceInWords(context, accountOf(record))}`
}

function accountOf({ userId, currency }: Values): Account {
  return { userId: String(userId), currency: String(currency) }
}
