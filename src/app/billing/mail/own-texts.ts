import { defineModel } from '../../../index.js'
import { checkPlaceholders, fillIn, inBraces } from '../../speech/placeholders.js'
import { formatDay } from '../books/days.js'
import { formatMoney } from '../books/money.js'
import { periodInWords, type InvoiceDocument } from '../pdf/document.js'

const NAMES = ['name', 'number', 'total', 'leftToPay', 'dueOn', 'period', 'organisation'] as const
const HELP = `Left empty, Duebook writes it in each member’s language. How to pay is added below it. You can use ${inBraces(NAMES)}.`

export const ownTexts = defineModel('Organisation', {
  fields: {
    invoiceText: { label: 'Invoice mail', widget: 'textarea', help: HELP },
    reminderText: { label: 'Reminder', widget: 'textarea', help: HELP },
    logo: { widget: 'picture' },
    invoiceFooter: { widget: 'textarea' },
  },
  fieldsets: [
    { tab: 'Texts and logo', fields: ['invoiceText', 'reminderText', 'logo', 'invoiceFooter'] },
  ],
  beforeSave: ({ changes }) => checkPlaceholders(changes, ['invoiceText', 'reminderText'], NAMES),
})

export function ownText(text: string | null, document: InvoiceDocument): string[] | undefined {
  if (!text?.trim()) return undefined
  const { member, issuer, number, total, balance, currency, dueOn } = document
  return [
    fillIn(text.trim(), {
      name: member.name,
      number,
      total: formatMoney({ amount: total, currency }),
      leftToPay: formatMoney({ amount: balance ?? '0', currency }),
      dueOn: formatDay(dueOn),
      period: periodInWords(document),
      organisation: issuer.name,
    } satisfies Record<(typeof NAMES)[number], string>),
  ]
}
