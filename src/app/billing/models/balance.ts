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
      inBulk: {
        over: 'balances',
        isZeroWithout: true,
        sql: () => sql`SELECT b."userId", b.amount FROM "MemberBalance" b WHERE NOT EXISTS (
          SELECT FROM "MemberBalance" other
          WHERE other."userId" = b."userId" AND (${rank(sql`other`)}) < (${rank(sql`b`)}))`,
      },
    },
    balanceCurrency: { type: 'text', sql: (scope) => ofFirstBalance(scope, sql`b.currency`) },
  },
  actions: { recordPayment: payForMember },
})

function ofFirstBalance({ row }: Scope<'id'>, column: Sql): Sql {
  return sql`(SELECT ${column} FROM "MemberBalance" b WHERE b."userId" = ${row.id}
    ORDER BY ${rank(sql`b`)} LIMIT 1)`
}

/** A debt comes before credit, and credit before a settled currency. */
function rank(balance: Sql): Sql {
  return sql`${balance}.amount <= 0, ${balance}.amount = 0, ${balance}.currency`
}
