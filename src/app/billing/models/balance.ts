import { defineModel, sql, type Scope, type Sql } from '../../../index.js'
import { refund } from '../actions/give-back.js'
import { payForMember } from '../actions/payment.js'
import { MONEY, READ_ONLY } from './invoice.js'

export const memberBalance = defineModel('MemberBalance', {
  label: 'Balance',
  title: ['user', 'currency'],
  list: ['user', 'amount', 'currency'],
  sort: { by: 'amount', direction: 'desc' },
  search: ['user.username', 'user.fullName'],
  allow: READ_ONLY,
  fields: {
    user: { label: 'Member' },
    amount: { ...MONEY, label: 'Owes' },
    isLeading: { hidden: true },
  },
  actions: { refund },
})

export const memberAccount = defineModel('User', {
  list: ['balance'],
  computed: {
    balance: {
      type: 'decimal',
      label: 'Owes',
      currency: 'balanceCurrency',
      help: 'What the member owes. Credit is negative. With several currencies this is one of them: see Balances.',
      sql: (scope) => sql`coalesce(${ofLeadingBalance(scope, sql`b.amount`)}, 0)`,
      inBulk: {
        over: 'balances',
        isZeroWithout: true,
        sql: () => sql`SELECT "userId", amount FROM "MemberBalance" WHERE "isLeading"`,
      },
    },
    balanceCurrency: {
      type: 'text',
      sql: (scope) => ofLeadingBalance(scope, sql`b.currency`),
      inBulk: {
        over: 'balances',
        // A code is plain capitals, which compare several times as fast without ICU.
        sql: () =>
          sql`SELECT "userId", currency COLLATE "C" FROM "MemberBalance" WHERE "isLeading"`,
      },
    },
  },
  actions: { recordPayment: payForMember },
})

function ofLeadingBalance({ row }: Scope<'id'>, column: Sql): Sql {
  return sql`(SELECT ${column} FROM "MemberBalance" b WHERE b."userId" = ${row.id} AND b."isLeading" LIMIT 1)`
}
