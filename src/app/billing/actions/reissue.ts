import { sql, type Money, type RecordAction, type RecordActionContext } from '../../../index.js'
import { formatMoney } from '../books/money.js'
import { lockForReissue, reissueInvoice } from '../changes/reissue.js'

interface Reissued extends Money {
  id: string
  number: string
  memberName: string
  balance: string
}

export const reissue: RecordAction = {
  on: 'record',
  label: 'Correct and reissue',
  help: 'Credits this invoice and issues it anew, with today’s name, address, payer and price. Correct those first. Its payments are carried over.',
  lock: lockForReissue,
  reads: ['Membership', 'Plan', 'PlanPrice', 'Discount', 'User', 'Organisation', 'MemberBalance'],
  writes: ['InvoiceLine', 'Payment'],
  when: ({ status, periodStart, creditedFrom }) =>
    status !== 'creditNote' && (creditedFrom === null || creditedFrom !== periodStart),
  inputs: { reason: { type: 'text', maxLength: 200, help: 'Printed on the credit note.' } },
  async preview(context) {
    const next = await perform(context)
    const rest = formatMoney({ ...next, amount: next.balance })
    return {
      summary: `This will issue a new invoice for ${formatMoney(next)} to ${next.memberName}, with ${rest} left to pay.`,
    }
  },
  async run(context) {
    const next = await perform(context)
    return {
      message: `Issued invoice ${next.number} for ${formatMoney(next)}.`,
      goTo: { model: 'Invoice', id: next.id },
    }
  },
}

async function perform(context: RecordActionContext): Promise<Reissued> {
  const id = await reissueInvoice(context, context.id, String(context.input.reason))
  const [next] = await context.db.query<Reissued>(sql`
    SELECT id::text, number, "memberName", total AS amount, balance, currency FROM "Invoice" WHERE id = ${id}`)
  if (!next) throw new Error('The invoice was not written')
  return next
}
