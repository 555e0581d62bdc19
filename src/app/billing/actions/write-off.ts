import {
  Refusal,
  sql,
  type RecordAction,
  type RecordActionContext,
  type Sql,
} from '../../../index.js'
import { lockBooks } from '../books/books.js'
import { formatMoney } from '../books/money.js'
import { balanceInWords } from './balance.js'

const SHARED = {
  on: 'record',
  lock: ({ db }) => lockBooks(db),
  reads: ['MemberBalance'],
  writes: ['WriteOff'],
} satisfies Partial<RecordAction>

export const writeOff: RecordAction = {
  ...SHARED,
  label: 'Write off',
  help: 'Gives up what is left to pay, so that no reminder follows. The member is not told.',
  when: ({ balance }) => Number(balance) > 0,
  inputs: { reason: { type: 'text', maxLength: 200 } },
  async preview(context) {
    const { money, balance } = await giveUp(context)
    return { summary: `This will write off ${money}. ${balance}` }
  },
  async run(context) {
    const { money, balance } = await giveUp(context)
    return `Wrote off ${money}. ${balance}`
  },
}

export const undoWriteOff: RecordAction = {
  ...SHARED,
  label: 'Undo write-off',
  when: ({ writtenOff }) => Number(writtenOff) > 0,
  inputs: { reason: { type: 'text', maxLength: 200, optional: true } },
  async preview(context) {
    const { money, balance } = await takeBack(context)
    return { summary: `This will take back the write-off of ${money}. ${balance}` }
  },
  async run(context) {
    const { money, balance } = await takeBack(context)
    return `Took back the write-off of ${money}. ${balance}`
  },
}

interface Booked {
  money: string
  balance: string
}

function giveUp(context: RecordActionContext): Promise<Booked> {
  return book(context, sql`balance`, 'Nothing is left to pay on this invoice.')
}

function takeBack(context: RecordActionContext): Promise<Booked> {
  return book(context, sql`-"writtenOff"`, 'Nothing of this invoice is written off.')
}

async function book(context: RecordActionContext, amount: Sql, ifNothing: string): Promise<Booked> {
  const { db, id, input, record, today } = context
  const [entry] = await db.query<{ amount: string }>(sql`
    INSERT INTO "WriteOff" ("invoiceId", amount, "bookedOn", reason)
    SELECT id, ${amount}, ${today}, ${String(input.reason ?? 'Undone')} FROM "Invoice" WHERE id = ${id} AND ${amount} <> 0
    RETURNING abs(amount) AS amount`)
  if (!entry) throw new Refusal(ifNothing)
  const account = { userId: String(record.userId), currency: String(record.currency) }
  return {
    money: formatMoney({ ...entry, ...account }),
    balance: await balanceInWords(context, account),
  }
}
