import { expect, test } from 'vitest'
import { csvText } from '../../src/sheets/files/csv-text.js'
import { couldMislead } from '../../src/sheets/files/misleading.js'
import { chanceFor } from '../faults/chance.js'
import { useDatabase } from '../support/database.js'
import { dump } from './support.js'

const t = useDatabase()

const PIECES = [
  ...'aZ7 ,";|\t\r\n=+-@\'.:/()·_%`]Éſıİ\u212A\u00A0\u200B\u0301\u02BC＝山😀\x1f',
  ...['\x1fm', '\x1fc', '\x1fe', '%s', 'Total', 'SUMME', 'Total général', ' (a,b)', 'итого'],
  ...['4.00638E+12', '```', 'Ana Müller', '0042', '2026-03-04'],
]

test('cells that PostgreSQL joins are quoted and guarded as each would be alone', async () => {
  const chance = chanceFor('cells')
  const text = () => Array.from({ length: chance.below(4) }, () => chance.pick(PIECES)).join('')
  const texts = (count: number) => Array.from({ length: count }, text)
  await t.rows(
    `INSERT INTO "User" (username, "fullName", address)
     SELECT name || n, title, address FROM unnest($1::text[], $2::text[], $3::text[])
       WITH ORDINALITY given (name, title, address, n)`,
    [texts(3000).map((name) => `${name}.`), texts(3000), [...texts(2000), ...PIECES]],
  )
  await t.rows(`UPDATE "User" SET "payerId" = id - 1 WHERE id % 10 = 0;
    INSERT INTO "Payment" ("userId", amount, currency, "paidOn")
    SELECT id, id / 4.0, 'EUR', '2026-03-04' FROM "User" WHERE id % 100 = 0`)
  const rows = JSON.parse(String(await dump(t.context, 'User', 'json')))
  const cell = ([name, value]: [string, unknown]) => {
    if (value === null) return ''
    if (typeof value !== 'string' || name === 'balance') return String(value)
    return csvText(value, { isQuoted: couldMislead(value) })
  }
  const lines = rows.map((row: object) => Object.entries(row).map(cell).join())
  expect(lines).toHaveLength(3000)
  expect(String(await dump(t.context, 'User'))).toBe(
    `${[Object.keys(rows[0]).join(), ...lines].join('\n')}\n`,
  )
})
