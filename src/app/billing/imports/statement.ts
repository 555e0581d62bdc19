import type { ReviewedImport } from '../../../index.js'
import { lockBooks } from '../books.js'
import { proposePayments } from './propose.js'

const words = (list: string): string[] => list.split(', ')

export const statement: ReviewedImport = {
  label: 'Bank statement',
  help: 'Money that came in is matched to open invoices by number and amount. Each line is recorded once, however often you import it.',
  noun: 'payment',
  columns: {
    date: {
      type: 'date',
      isRequired: true,
      aliases: words(
        'booking date, transaction date, posted, posting date, paid on, payment date, value date, Buchungstag, Datum, fecha',
      ),
    },
    amount: {
      type: 'decimal',
      aliases: words(
        'credit, credit amount, paid in, money in, Betrag, Haben, importe, montant, bedrag',
      ),
      isRequired: true,
    },
    debit: { type: 'decimal', label: 'Paid out', aliases: words('debit amount, money out, Soll') },
    direction: {
      type: 'text',
      label: 'Debit or credit',
      aliases: words('debit/credit, credit/debit, D/C, DR/CR, Soll/Haben, Af Bij'),
    },
    currency: { type: 'text', aliases: words('Währung, moneda, devise') },
    reference: {
      type: 'text',
      aliases: words(
        'payment reference, invoice, invoice number, number, remittance information, purpose, memo, Verwendungszweck, concepto',
      ),
    },
    description: {
      type: 'text',
      aliases: words('details, narrative, text, libellé, omschrijving'),
    },
    payer: {
      type: 'text',
      aliases: words('name, from, sender, counterparty, payee, member, Auftraggeber, ordenante'),
    },
    id: { type: 'text', label: 'Transaction ID', aliases: words('bank reference, FITID') },
  },
  shows: ['Invoice'],
  headings: ['Date', 'Payer and reference', 'Amount', 'Invoice', 'Member'],
  lock: ({ db }) => lockBooks(db),
  propose: proposePayments,
}
