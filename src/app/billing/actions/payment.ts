import {
  Refusal,
  sql,
  type ActionContext,
  type InputDeclaration,
  type ModelAction,
  type RecordAction,
  type RecordActionContext,
} from '../../../index.js'
import { lockBooks } from '../books/books.js'
import { checkCurrency } from '../books/money.js'
import { recordPayment } from '../books/payments.js'
import type { Account } from './balance.js'
import { given } from './inputs.js'
import { PAYS } from './reach.js'
import { DETAILS, recording, type Subject } from './recording.js'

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

// The member's plans tell the currency.
const PAYS_ON_ACCOUNT = { ...PAYS, reads: [...PAYS.reads, 'User', 'Membership', 'Plan'] }

export const payInvoice: RecordAction = {
  on: 'record',
  lock: ({ db }) => lockBooks(db),
  label: 'Record payment',
  ...PAYS,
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
  lock: ({ db }) => lockBooks(db),
  label: 'Record payment',
  help: 'Settles the oldest unpaid invoices first.',
  ...PAYS_ON_ACCOUNT,
  inputs: ON_ACCOUNT,
  ...recording('payment', recordPayment, (context: RecordActionContext) =>
    onAccount(context, context.id),
  ),
}

export const payForAnyMember: ModelAction = {
  on: 'model',
  label: 'Record payment',
  help: 'Settles the oldest unpaid invoices first.',
  ...PAYS_ON_ACCOUNT,
  inputs: { user: { type: 'reference', target: 'User', label: 'Member' }, ...ON_ACCOUNT },
  ...recording('payment', recordPayment, (context: ActionContext) =>
    onAccount(context, String(context.input.user)),
  ),
}

async function onAccount({ db, input }: ActionContext, userId: string): Promise<Subject> {
  const [payer] = await db.query<{ name: string }>(sql`
    SELECT coalesce(nullif(p."fullName", ''), p.username) AS name
    FROM "User" u JOIN "User" p ON p.id = u."payerId"
    WHERE u.id = ${userId} AND NOT EXISTS (SELECT FROM "MemberBalance" WHERE "userId" = u.id AND amount > 0)`)
  // It would become credit that no invoice ever uses.
  if (payer) throw new Refusal(`${payer.name} pays for this member. Record the payment for them.`)
  const inUse = await db.query<{ currency: string }>(sql`
    SELECT currency FROM "MemberBalance" WHERE "userId" = ${userId}
    UNION SELECT currency FROM "Membership" m JOIN "Plan" p ON p.id = m."planId"
    WHERE m."userId" IN (SELECT id FROM "User" WHERE id = ${userId} OR "payerId" = ${userId})`)
  const currency = given(input.currency) ?? (inUse.length === 1 ? inUse[0]?.currency : undefined)
  if (!currency) throw Refusal.ofFields({ currency: 'Enter the currency of this payment.' })
  if (given(input.currency)) checkCurrency(currency)
  return { userId, currency: currency.toUpperCase(), amount: String(input.amount) }
}
