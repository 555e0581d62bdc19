import { defineModel, sql, type Scope, type Sql } from '../../../index.js'
import { payForMember, refund } from '../actions/payment.js'
import { MONEY, READ_ONLY } from './invoice.js'

export const memberBalance = defineModel('MemberBalance', {
  label: 'Balance',
  title: ['user', 'currency'],
  list: ['user', 'amount', 'currency'],
  sort: { by: 'amount', direction: 'desc' },
  search: ['user.username', 'user.fullName'],
  allow: READ_ONLY,
  fields: { user: { label: 'Member' }, amount: { ...MONEY, label: 'Owes' } },
  actions: { refund },
})

export const memberAccount = defineModel('User', {
  computed: {
    balance: {
      type: 'decimal',
      currency: 'balanceCurrency',
      help: 'What the member owes. Credit is negative. With several currencies this is one of them: see Balances.',
      sql: (scope) => sql`coalesce(${ofFirstBalance(scope, sql`b.amount`)}, 0)`,
    },
    balanceCurrency: { type: 'text', sql: (scope) => ofFirstBalance(scope, sql`b.currency`) },
  },
  actions: { recordPayment: payForMember },
})

/** A debt comes before credit, and credit before a settled currency. */
function ofFirstBalance({ row }: Scope<'id'>, column: Sql): Sql {
  return sql`(SELECT ${column} FROM "MemberBalance" b WHERE b."userId" = ${row.id}
    ORDER BY b.amount > 0 DESC, b.amount = 0, b.currency LIMIT 1)`
}
