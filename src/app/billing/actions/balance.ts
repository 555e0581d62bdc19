import { sql, type Context } from '../../../index.js'
import { formatMoney } from '../books/money.js'

export interface Account {
  userId: number | string
  currency: string
}

/** Where the member stands after what the transaction has written so far. */
export async function balanceInWords({ db }: Context, account: Account): Promise<string> {
  const { userId, currency } = account
  const [balance] = await db.query<{ amount: string; owes: boolean }>(sql`
    SELECT abs(amount) AS amount, amount > 0 AS owes FROM "MemberBalance"
    WHERE "userId" = ${userId} AND currency = ${currency} AND amount <> 0`)
  if (!balance) return `That leaves the member owing nothing in ${currency}.`
  const money = formatMoney({ amount: balance.amount, currency })
  return balance.owes
    ? `That leaves the member owing ${money}.`
    : `That leaves the member with ${money} of credit, which settles their next invoice.`
}
