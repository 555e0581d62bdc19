import { defineMail } from '../../../index.js'
import { formatDay } from '../days.js'
import { formatMoney } from '../money.js'
import { periodInWords, readDocument, type InvoiceDocument } from '../pdf/document.js'
import { letter, type AboutInvoice } from './letter.js'

export const invoiceMail = defineMail({
  kind: 'invoice',
  model: 'Invoice',
  async render(context, { invoiceId }: AboutInvoice) {
    const document = await readDocument(context, invoiceId)
    const { kind, number, total, currency } = document
    const amount = formatMoney({ amount: total.replace('-', ''), currency })
    return letter(document, `${kind} ${number}`, [
      `${kind} ${number} for ${amount} is attached. It covers ${periodInWords(document)}.`,
      whatFollows(document),
    ])
  },
})

function whatFollows({ kind, corrects, balance, currency, dueOn }: InvoiceDocument): string {
  if (kind === 'Credit note') {
    const correction = corrects ? `corrects invoice ${corrects} and ` : ''
    return `It ${correction}reduces what you owe. Credit that is left settles your next invoice.`
  }
  if (!balance) return 'Nothing is left to pay.'
  return `Please pay ${formatMoney({ amount: balance, currency })} by ${formatDay(dueOn)}.`
}
