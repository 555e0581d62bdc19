import { definePanel, sql, type Context, type Step } from '../../../index.js'

type Progress = Record<
  | 'isNamed'
  | 'hasDetails'
  | 'hasAccount'
  | 'hasSentMail'
  | 'hasPlan'
  | 'hasUser'
  | 'hasMembership'
  | 'hasInvoice'
  | 'hasPayment',
  boolean
>

const ORGANISATION = { link: { model: 'Organisation', id: '1' }, edits: true }

export const firstSteps = definePanel({
  name: 'firstSteps',
  models: ['Organisation', 'Plan', 'User', 'Membership', 'Invoice', 'Payment'],
  isWide: true,
  async load(context) {
    const [done] = await context.db.query<Progress>(sql`
      SELECT EXISTS (SELECT FROM "Organisation" WHERE name <> '') AS "isNamed",
        EXISTS (SELECT FROM "Organisation" WHERE name <> '' AND address <> '' AND currency <> '') AS "hasDetails",
        EXISTS (SELECT FROM "Organisation" WHERE iban <> '' OR "paymentInstructions" <> '') AS "hasAccount",
        EXISTS (SELECT FROM duebook.outbox WHERE status = 'sent') AS "hasSentMail",
        EXISTS (SELECT FROM "Plan") AS "hasPlan", EXISTS (SELECT FROM "User") AS "hasUser",
        EXISTS (SELECT FROM "Membership") AS "hasMembership", EXISTS (SELECT FROM "Invoice") AS "hasInvoice",
        EXISTS (SELECT FROM "Payment") AS "hasPayment"`)
    // Once money comes in, a step that was left out was left out on purpose.
    if (!done || (done.isNamed && done.hasInvoice && done.hasPayment)) return undefined
    const steps = [...settingUp(context, done), ...billing(done)]
    return steps.every(({ isDone }) => isDone) ? undefined : { steps }
  },
})

function settingUp({ settings }: Context, done: Progress): Step[] {
  const { isZoneSet, timeZone, smtpUrl, inForce } = settings
  return [
    {
      label: 'Enter your organisation’s details',
      help: 'Its name, its address and its currency. An admin sets them.',
      isDone: done.hasDetails,
      ...ORGANISATION,
    },
    {
      label: 'Enter your bank account',
      help: 'Invoices then tell members where to pay.',
      isDone: done.hasAccount,
      ...ORGANISATION,
    },
    {
      label: 'Choose your time zone',
      help: 'It decides when a day begins, for billing and due dates.',
      isDone: Boolean(isZoneSet || timeZone !== 'UTC' || inForce?.names.includes('timeZone')),
    },
    {
      label: 'Set up mail and send a test',
      help: 'Until then, invoices and reminders wait in the outbox.',
      isDone: Boolean(smtpUrl && (inForce?.isMailTested || done.hasSentMail)),
    },
  ]
}

function billing(done: Progress): Step[] {
  return [
    {
      label: 'Add a plan',
      help: 'What a membership costs, and how often it is billed.',
      isDone: done.hasPlan,
      link: { model: 'Plan' },
      adds: true,
    },
    {
      label: 'Add a member',
      help: 'With the e-mail address that invoices go to.',
      isDone: done.hasUser,
      link: { model: 'User' },
      adds: true,
      imports: true,
    },
    {
      label: 'Put the member on a plan',
      help: 'The membership is invoiced on the first day of each period.',
      isDone: done.hasMembership,
      link: { model: 'Membership' },
      adds: true,
    },
    {
      label: 'Issue the first invoice',
      help: 'Billing runs every 15 minutes, or when you press “Run billing now”.',
      isDone: done.hasInvoice,
      link: { model: 'Membership' },
    },
  ]
}
