import type { Reach } from '../../../index.js'

/** An invoice or a credit note is made from a membership's plan, its member and the organisation. */
export const ISSUES = {
  reads: ['Membership', 'Plan', 'PlanPrice', 'Discount', 'User', 'Organisation'],
  writes: ['Invoice', 'InvoiceLine'],
} satisfies Reach

/** A payment settles invoices, and its answer tells the member's balance. */
export const PAYS = { reads: ['Invoice', 'MemberBalance'], writes: ['Payment'] } satisfies Reach
