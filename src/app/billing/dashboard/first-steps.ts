import { definePanel, sql } from '../../../index.js'

type Progress = Record<'isNamed' | 'hasPlan' | 'hasUser' | 'hasMembership' | 'hasInvoice', boolean>

export const firstSteps = definePanel({
  name: 'firstSteps',
  models: ['Organisation', 'Plan', 'User', 'Membership', 'Invoice'],
  isWide: true,
  async load({ db }) {
    const [done] = await db.query<Progress>(sql`
      SELECT EXISTS (SELECT FROM "Organisation" WHERE name <> '') AS "isNamed",
        EXISTS (SELECT FROM "Plan") AS "hasPlan", EXISTS (SELECT FROM "User") AS "hasUser",
        EXISTS (SELECT FROM "Membership") AS "hasMembership", EXISTS (SELECT FROM "Invoice") AS "hasInvoice"`)
    if (!done || Object.values(done).every(Boolean)) return undefined
    const steps = [
      {
        label: 'Enter your organisation’s details',
        help: 'Its name, its address and how to pay stand on every invoice. An admin sets them.',
        isDone: done.isNamed,
        link: { model: 'Organisation' },
      },
      {
        label: 'Add a plan',
        help: 'What a membership costs, and how often it is billed.',
        isDone: done.hasPlan,
        link: { model: 'Plan' },
        adds: true,
      },
      {
        label: 'Add a member',
        help: 'A user, with the e-mail address that invoices go to.',
        isDone: done.hasUser,
        link: { model: 'User' },
        adds: true,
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
    return { steps }
  },
})
