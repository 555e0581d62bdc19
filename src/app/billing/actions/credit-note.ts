import { sql, type Money, type RecordAction, type RecordActionContext } from '../../../index.js'
import { lockBooks } from '../books/books.js'
import { creditInvoice } from '../books/credit-invoice.js'
import { formatMoney } from '../books/money.js'
import { balanceInWords } from './balance.js'
import { given, requestKey } from './inputs.js'

interface CreditNote extends Money {
  id: string
  number: string
  userId: number
  tax: string
}

export const creditNote: RecordAction = {
  on: 'record',
  lock: ({ db }) => lockBooks(db),
  label: 'Issue credit note',
  reads: ['User', 'Organisation', 'MemberBalance'],
  writes: ['InvoiceLine'],
  help: 'Takes back all or part of this invoice. The membership goes on as it is.',
  when: ({ status, total }) => status !== 'credited' && /^[0.]*[1-9]/.test(String(total)),
  inputs: {
    amount: {
      type: 'decimal',
      optional: true,
      help: 'With tax. Leave it empty to credit all that has not been credited yet.',
    },
    reason: { type: 'text', maxLength: 200, help: 'Printed on the credit note.' },
    requestKey,
  },
  async preview(context) {
    const note = await issue(context)
    const tax = formatMoney({ ...note, amount: note.tax })
    const balance = await balanceInWords(context, note)
    return {
      summary: `This will issue a credit note for ${formatMoney(note)}, of which ${tax} is tax. ${balance}`,
    }
  },
  async run(context) {
    const note = await issue(context)
    return {
      message: `Issued credit note ${note.number} for ${formatMoney(note)}.`,
      goTo: { model: 'Invoice', id: note.id },
    }
  },
}

async function issue(context: RecordActionContext): Promise<CreditNote> {
  const { input } = context
  const id = await creditInvoice(context, {
    invoiceId: context.id,
    amount: given(input.amount),
    reason: String(input.reason),
    requestKey: given(input.requestKey),
  })
  const [note] = await context.db.query<CreditNote>(sql`
    SELECT id::text, number, "userId", -total AS amount, -tax AS tax, currency FROM "Invoice" WHERE id = ${id}`)
  if (!note) throw new Error('The credit note was not written')
  return note
}
