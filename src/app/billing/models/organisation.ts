import { isValidIBAN } from 'ibantools'
import { defineModel, Refusal, sql } from '../../../index.js'
import { LANGUAGES } from '../../speech/speech.js'
import { checkCurrency } from '../books/money.js'

const ACCOUNTS = [
  'receivablesAccount',
  'feesAccount',
  'otherIncomeAccount',
  'taxAccount',
  'bankAccount',
  'cashAccount',
  'writeOffAccount',
] as const

export const organisation = defineModel('Organisation', {
  label: 'Organisation settings',
  pluralLabel: 'Organisation settings',
  title: 'name',
  single: true,
  allow: { create: false, edit: 'admin', delete: false },
  fields: {
    id: { hidden: true },
    language: { choices: LANGUAGES },
    address: { widget: 'textarea' },
    email: { widget: 'email', help: 'Where members can write about an invoice.' },
    iban: { label: 'IBAN' },
    writeOffAccount: { label: 'Write-off account' },
    paymentInstructions: { widget: 'textarea' },
    paymentTermDays: { label: 'Payment term (days)' },
  },
  fieldsets: [
    { fields: ['name', 'address', 'email', 'taxNumber', 'language', 'currency'] },
    { label: 'Paying', fields: ['iban', 'paymentInstructions', 'paymentTermDays', 'reminderDays'] },
    { tab: 'Journal accounts', fields: [...ACCOUNTS] },
  ],
  beforeSave({ changes }) {
    for (const name of ACCOUNTS) {
      if (typeof changes[name] === 'string') changes[name] = changes[name].trim() || null
    }
    if (typeof changes.currency === 'string') {
      changes.currency = changes.currency.trim().toUpperCase() || null
      if (changes.currency) checkCurrency(changes.currency)
    }
    if (typeof changes.iban === 'string') changes.iban = checkedIban(changes.iban)
  },
})

export const planCurrency = defineModel('Plan', {
  async suggest({ db }) {
    const [own] = await db.query<{ currency: string | null }>(
      sql`SELECT currency FROM "Organisation"`,
    )
    return { currency: own?.currency ?? undefined }
  },
})

function checkedIban(typed: string): string | null {
  const iban = typed
    .replace(/[\s-]/g, '')
    .toUpperCase()
    .replace(/^IBAN:?/, '')
  if (iban === '' || isValidIBAN(iban)) return iban || null
  throw Refusal.ofFields({
    iban: 'This is not a valid IBAN. Look for a missing or mistyped character.',
  })
}
