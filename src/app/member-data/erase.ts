import { counted, join, Refusal, sql, tracesOf } from '../../index.js'
import type { Context, Money, RecordAction, Sql, Values } from '../../index.js'
import { lockBooks } from '../billing/books/books.js'
import { formatMoney } from '../billing/books/money.js'
import { forgetAccounts, refuseOpenDebit } from '../billing/debits/erase.js'
import { forgetBankLines } from './bank-lines.js'
import { withRemarksErased } from './remarks.js'
import { subjectOf } from './subject.js'
import { countRows, memberTable, quoted, type ForeignKey, type Table } from './tables.js'

const ERASED = 'Erased member'
const DEBITS = ['Mandate', 'Debit', 'Collection']
const FATES = ['go', 'unlink', 'stay'] as const

/** The first day that is not billed, where a membership would go on beyond it. */
const BILLED_UNTIL = sql`greatest("startsOn", "nextBillingOn")`
const GOES_ON = sql`coalesce("endsOn", 'infinity') > ${BILLED_UNTIL}`

export function isErased({ id, username }: Values): boolean {
  return username === `erased-${String(id)}`
}

export const erase: RecordAction = {
  on: 'record',
  label: 'Erase',
  help: 'Removes the name and contact data from everywhere, history and the outbox included.',
  role: 'admin',
  bulk: false,
  when: (record) => !isErased(record),
  lock: ({ db }) => lockBooks(db),
  async preview(context) {
    const { id } = context
    await refuseOpenAccount(context, id)
    const members = await memberTable(context)
    const keys = members.children.filter(
      ({ table }) => table !== members && table.name !== 'MemberBalance',
    )
    const rows = await countRows(context, keys, id)
    const { shared } = await subjectOf(context, members, id)
    return {
      summary:
        'This cannot be undone. Issued invoices stay whole, with the name and address on them, as the law requires. Payments stay too, without the name.',
      table: {
        columns: ['What is stored', 'Deleted', 'Unlinked', 'Kept'],
        rows: rows.map(({ key, label, count }) => [
          label,
          ...FATES.map((fate) => (fate === fateOf(key) ? count : 0)),
        ]),
        hasRowHeadings: true,
      },
      warnings: [
        ...(await consequences(context, id)),
        ...shared.map((word) => `Someone else has “${word}” too, so it stays in their records.`),
        'The details of all recent imports are deleted too. Backups made before today are not changed.',
      ],
    }
  },
  async run(context) {
    const { db, id } = context
    await refuseOpenAccount(context, id)
    const members = await memberTable(context)
    const { subject } = await subjectOf(context, members, id)
    await db.execute(sql`
      UPDATE "Membership" SET "endsOn" = ${BILLED_UNTIL} WHERE "userId" = ${id} AND ${GOES_ON}`)
    await forgetBankLines(context, id)
    await forgetAccounts(context, id)
    for (const key of members.children) await letGo(context, key, id)
    await db.execute(sql`
      WITH sessions AS (DELETE FROM "MemberSession" WHERE sess ->> 'userId' = ${id}::int::text),
      names AS (UPDATE "BilledName" SET text = NULL WHERE "userId" = ${id}::int),
      profile AS (INSERT INTO "Profile" ("userId") VALUES (${id}::int))
      UPDATE "User" SET ${blanks(members)} WHERE id = ${id}::int`)
    await withRemarksErased(context, (books) => {
      // The mandates that are left are other members', and their banks need the holder's name.
      const spared = ['User', 'Organisation', 'Country', 'Region', ...DEBITS, ...books]
      return tracesOf(context, subject).erase({ title: ERASED, spared })
    })
    return 'The member has been erased.'
  },
}

function fateOf({ table, isNullable }: ForeignKey): (typeof FATES)[number] {
  if (table.isBook || table.name === 'Membership') return 'stay'
  return isNullable ? 'unlink' : 'go'
}

async function letGo({ db }: Context, key: ForeignKey, id: string): Promise<void> {
  const [{ source }, column, fate] = [key.table, quoted(key.column), fateOf(key)]
  if (fate === 'go') await db.execute(sql`DELETE FROM ${source} WHERE ${column} = ${id}`)
  if (fate === 'unlink') {
    await db.execute(sql`UPDATE ${source} SET ${column} = NULL WHERE ${column} = ${id}`)
  }
}

/** The row stays, since the books and the count of past members need it. */
function blanks({ columns }: Table): Sql {
  const emptied = columns.filter(({ name, isNullable }) => isNullable && name !== 'fullName')
  return join([
    sql`"fullName" = ${ERASED}, username = 'erased-' || id`,
    ...emptied.map(({ name }) => sql`${quoted(name)} = NULL`),
  ])
}

async function refuseOpenAccount(context: Context, id: string): Promise<void> {
  await refuseOpenDebit(context, id)
  const [open] = await context.db.query<Money>(sql`
    SELECT amount, currency FROM "MemberBalance" WHERE "userId" = ${id} AND amount <> 0 ORDER BY currency`)
  if (!open) return
  const sum = formatMoney({ ...open, amount: open.amount.replace('-', '') })
  throw new Refusal(
    open.amount.startsWith('-')
      ? `This member is owed ${sum}. Refund it first.`
      : `This member owes ${sum}. Record the payment, or write it off, first.`,
  )
}

async function consequences({ db }: Context, id: string): Promise<string[]> {
  const [found] = await db.query<{ running: number; paidFor: number; isStaff: boolean }>(sql`
    SELECT (SELECT count(*)::int FROM "Membership" WHERE "userId" = u.id AND ${GOES_ON}) AS running,
      (SELECT count(*)::int FROM "User" WHERE "payerId" = u.id) AS "paidFor",
      EXISTS (SELECT FROM duebook.staff WHERE duebook.lower(email) = duebook.lower(u.email)) AS "isStaff"
    FROM "User" u WHERE id = ${id}`)
  return [
    found?.running &&
      'Their membership ends with the last day that was billed. Nothing more is billed.',
    found?.paidFor &&
      `They pay for ${counted(found.paidFor, 'member')}, who will be invoiced directly from now on.`,
    found?.isStaff && 'They also have a staff account, which keeps its email address.',
  ].filter((warning) => typeof warning === 'string')
}
