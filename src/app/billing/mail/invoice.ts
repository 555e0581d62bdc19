import { defineMail } from '../../../index.js'
import { formatMoney } from '../books/money.js'
import { askToPay, periodInWords, readDocument, type InvoiceDocument } from '../pdf/document.js'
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
      kind === 'Invoice' ? askToPay(document) : explainCredit(document),
    ])
  },
})

function explainCredit({ corrects }: InvoiceDocument): string {
  const correction = corrects ? `corrects invoice ${corrects} and ` : ''
  return `It ${correction}reduces what you owe. Credit that is left settles your next invoice.`
}
