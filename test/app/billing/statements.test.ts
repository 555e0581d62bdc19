import { createHash } from 'node:crypto'
import * as xlsx from '@e965/xlsx'
import { beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { createRunner } from '../../../jobs/scheduler/runner.js'
import { recordPayment } from '../../../src/app/billing/index.js'
import { isSettled, planReview, runReview } from '../../../src/import/review.js'
import { modelNamed } from '../../../src/schema/catalog/row.js'
import { useDatabase } from '../../support/database.js'
import { runDuebook } from '../../support/process.js'

const t = useDatabase()

beforeAll(async () => {
  await t.setClock('2026-03-31T12:00:00Z')
  await t.rows(`
    INSERT INTO "User" (username, email, "fullName")
    SELECT 'm' || n, 'm' || n || '@example.org', 'Member ' || chr(64 + n) FROM generate_series(1, 7) n;
    INSERT INTO "Plan" (name, price, currency, "interval") VALUES ('Year', 30, 'EUR', 'YEAR');
    INSERT INTO "Membership" ("userId", "planId", "startsOn") SELECT id, 1, '2026-03-01' FROM "User" ORDER BY id`)
  await (
    await createRunner(t.context).start('billing', { startedBy: 'Test' })
  ).finished
})

let context
let finish: () => Promise<void>

// Each test works in a transaction that is rolled back.
beforeEach(async () => {
  await new Promise<void>((begun) => {
    const ended = t.db
      .transaction((db) => {
        context = { ...t.context, db }
        return new Promise((_, rollBack) => {
          finish = () => (rollBack(new Error('Done')), ended)
          begun()
        })
      })
      .catch(() => undefined) as Promise<void>
  })
  return () => finish()
})

/** Rows may be separated by " // ". Gives each line's status, and the keys of the open questions. */
async function read(file: string | Buffer, { records = false, ...options } = {}) {
  const model = modelNamed(context.catalog, 'Payment')
  const declared = model.declaration.imports!.reviews!.statement!
  const bytes = typeof file === 'string' ? Buffer.from(file.replaceAll(' // ', '\n')) : file
  const review = await planReview(context, model, declared, bytes, options)
  const open = (questions) =>
    questions.filter(({ answer }) => !answer).map(({ key, option }) => `?${key ?? option}`)
  if (!isSettled(review)) {
    return [
      ...review.table.problems,
      ...open([...review.table.questions, ...review.questions]),
    ].join(' ')
  }
  const report = await runReview(
    context,
    review,
    records ? ({ status }) => status === 'matched' : undefined,
  )
  return [...report.lines.map(({ status }) => status), ...open(report.questions)].join(' ')
}

/** A file with one more column, and a line for each of its values that pays the next invoice. */
const withColumn = (heading: string, ...values: string[]) =>
  [
    `Date;Reference;Amount;${heading}`,
    ...values.map((value, at) => `2026-03-14;INV-000000${at + 1};30,00;${value}`),
  ].join('\n')

const withAmounts = (heading: string, ...amounts: string[]) =>
  [
    `Date;Reference;${heading}`,
    ...amounts.map((amount, at) => `2026-03-14;INV-000000${at + 1};${amount}`),
  ].join('\n')

describe('what is understood needs no question', () => {
  test.each([
    [
      withColumn('Debit/Credit', 'Credit', 'Debet', 'Débit', 'Out', '-', 'Withdrawal'),
      `matched${' skipped'.repeat(5)}`,
    ],
    [withColumn('Transaction Type', 'credit', 'debit'), 'matched skipped'],
    [withColumn('Rodzaj', 'CRDT', 'DBIT'), 'matched skipped'],
    [
      withColumn('Status', 'Completed', 'Pending', 'Failed', 'Reverted'),
      'matched skipped skipped skipped',
    ],
    [
      withColumn('Valuta', 'EUR', 'usd', '£', 'Euro', 'Schweizer Franken'),
      'matched unmatched unmatched matched unmatched',
    ],
    [withColumn('Valuta', '15.03.2026'), 'matched'],
    [withColumn('Balance', '130,00', '$160,00'), 'matched unmatched'],
    [`${withColumn('Valuta', '15.03.2026')} // Endsaldo;;30,00;`, 'matched skipped'],
    [withAmounts('Amount', '#DIV/0!', '３０'), 'rejected matched'],
    ['2026-03-14,n/a,INV-0000001 // 2026-03-14,30.00,INV-0000002', 'rejected matched'],
    [withColumn('Numer rachunku', 'PL00 1000 0000 0000 0000', ''), 'matched matched'],
    [withColumn('Debit', '30,00', '', '0,00', '5,00'), 'skipped matched matched doubtful'],
    [
      withAmounts('Amount', 'USD 30.00', '£30.00', '$30', '30.00 kr', 'R$ 30.00', '€30.00'),
      `${'unmatched '.repeat(5)}matched`,
    ],
    [
      withAmounts('Amount', '30,00 H', '30,00 S', '30,00DR', '30,00 EUR CR'),
      'matched skipped skipped matched',
    ],
    [
      withAmounts('Amount', '(30,00)', '30,00-', '−30,00', '-€30,00', '€ -30,00', '+30,00', '30,-'),
      `${'skipped '.repeat(5)}matched matched`,
    ],
    [withAmounts('Amount (USD)', '30'), 'unmatched'],
    [withAmounts('Amount £', '30'), 'unmatched'],
    [withAmounts('Betrag in CHF', '30'), 'unmatched'],
    [withAmounts('Betrag in EUR', '30'), 'matched'],
    [withAmounts('Amount (debit);Amount (credit)', '-;30', '30;-'), 'matched skipped'],
    [
      'Date,Transaction Details,Funds Out,Funds In // 03/14/2026,INV-0000001,,30.00 // 03/14/2026,INV-0000002,30.00,',
      'matched skipped',
    ],
    [
      'Transaction Date,Posting Date,Description,Amount // 03/14/2026,03/15/2026,INV-0000001,30.00',
      'matched',
    ],
    [
      '03/14/2026,30.00,*,,Member A INV-0000001 // 03/15/2026,-30.00,*,,Member B INV-0000002',
      'matched skipped',
    ],
    [
      'Statement;March // 14.03.2026;INV-0000001;30,00 // 15.03.2026;INV-0000002;30,00',
      'matched matched',
    ],
    [
      'Datum;Naam / Omschrijving;Rekening;Af Bij;Bedrag (EUR);Mededelingen // 20260314;A;NL00TEST0000000000;Bij;30,00;INV-0000001 // 20260314;B;NL00TEST0000000000;Af;30,00;INV-0000002',
      'matched skipped',
    ],
    [
      'Konto;DE00 0000 // Saldo;60,00;EUR // Buchung;Valuta;Buchungstext;Verwendungszweck;Saldo;Währung;Betrag;Währung // 14.03.2026;14.03.2026;Gutschrift;INV-0000001;30,00;EUR;30,00;EUR',
      'matched',
    ],
    [
      'Date;Reference;Amount // Beginsaldo;;0,00 // 14.03.2026;INV-0000001;30,00 // ;Yhteensä;30,00 // End of statement',
      'skipped matched skipped skipped',
    ],
    [
      'Date;Reference;Amount // ;INV-0000001;30,00 // soon;INV-0000002;30,00 // 14.03.2026;INV-0000003;',
      'rejected rejected rejected',
    ],
  ])('%j', async (file, expected) => expect(await read(file)).toBe(expected))
})

test('a workbook has an amount’s currency in its number format', async () => {
  const formats = ['#,##0.00', '"$"#,##0.00', '[$€-407] #,##0.00', '0.00 [$CHF]']
  const rows = formats.map((z, at) => ['2026-03-14', `INV-000000${at + 1}`, { t: 'n', v: 30, z }])
  const book = xlsx.utils.book_new(
    xlsx.utils.aoa_to_sheet([['Date', 'Reference', 'Amount'], ...rows]),
  )
  expect(await read(xlsx.write(book, { type: 'buffer' }))).toBe(
    'matched unmatched matched unmatched',
  )
})

describe('what might say the direction, the status or the currency is asked about', () => {
  test.each([
    [withColumn('Tila', 'Kirjattu', 'Hylätty'), 'doubtful doubtful ?tila:kirjattu ?tila:hylätty'],
    [withColumn('入出金', '入金', '出金'), 'doubtful doubtful ?入出金:入金 ?入出金:出金'],
    [
      withColumn('Status', 'Completed', 'Not completed', 'C', ''),
      'matched doubtful doubtful doubtful ?status:not_completed ?status:c ?status:is-empty',
    ],
    [withColumn('D/C', 'C', 'Obciążenie'), 'matched doubtful ?d/c:obciążenie'],
    [withColumn('Refund state', 'Completed'), 'doubtful ?refund_state:completed'],
    [withColumn('Kod', '1', '2'), 'doubtful doubtful ?kod:1 ?kod:2'],
    [withColumn('Waluta', 'EUR', 'PLN'), 'matched doubtful ?waluta:pln'],
    [withColumn('Currency', '978'), 'doubtful ?currency:978'],
    [withColumn('Uit', '30,00', '0,00'), 'doubtful matched ?uit:any-amount'],
    [
      withColumn('Cleared on', '2026-03-15', ''),
      'doubtful doubtful ?cleared_on:any-date ?cleared_on:is-empty',
    ],
    [withColumn('Palautettu', '2026-03-17'), 'doubtful ?palautettu:any-date'],
    [
      `${withAmounts('Amount', '30')} // Katevaraukset // 2026-03-14;INV-0000002;30`,
      'matched skipped doubtful ?title:katevaraukset',
    ],
    [`Pending lines // ${withAmounts('Amount', '30')}`, 'doubtful ?title:pending_lines'],
    [withColumn('Details', 'DEBIT'), 'doubtful'],
    [withColumn('Luokka', ...'abcdefg'), `${'doubtful '.repeat(7)}?luokka:a`],
    [withAmounts('Amount', '30,00 Wn', '30,00'), 'doubtful doubtful ?mark:wn ?mark:none'],
    [withAmounts('Amount', '30,00 CR', '30,00'), 'matched doubtful ?mark:none'],
    [withAmounts('Amount (pending)', '30,00'), '?amount'],
    [withAmounts('Menot', '30,00'), '?amount'],
    [`Currency;USD // ${withAmounts('Amount', '30')}`, 'doubtful ?currency+usd'],
    ['2026-03-14,30.00,Af,INV-0000001', 'doubtful ?column3:af'],
    ['2026-03-14,30.00,130.00,INV-0000001', '?amount'],
  ])('%j', async (file, expected) => {
    expect(await read(file)).toBe(expected)
  })

  test('but not for a line that pays no invoice', async () => {
    expect(await read('Date,Type,Amount // 2026-03-14,Korko,0.12 // 2026-03-14,Maksu,-5')).toBe(
      'unmatched skipped',
    )
  })

  test('with two currencies in the books, a file that names none', async () => {
    await context.db.client.query(`
      INSERT INTO "Plan" (name, price, currency, "interval") VALUES ('Abroad', 40, 'USD', 'YEAR');
      INSERT INTO "Membership" ("userId", "planId", "startsOn") SELECT 1, max(id), '2026-03-01' FROM "Plan";
      INSERT INTO "Invoice" ("membershipId", "periodStart", "periodEnd", net)
      SELECT max(id), '2026-03-01', '2027-03-01', 40 FROM "Membership"`)
    const file = withAmounts('Amount', '30')
    expect(await read(file)).toBe('doubtful ?currency')
    expect(await read(file, { answers: { currency: 'USD' } })).toBe('unmatched')
    expect(await read(file, { answers: { currency: 'EUR' } })).toBe('matched')
  })
})

describe('an answer', () => {
  const HEADER = 'Konto 12 // Księgowanie;Tytuł;Kwota;Stan;Po operacji // '
  const march = `${HEADER}02/03/2026;INV-0000001;30,00;Wykonana;130,00 // 03/03/2026;INV-0000002;30,00;Odrzucona;130,00`
  const answers = {
    amount: '3',
    'stan:wykonana': 'in',
    'stan:odrzucona': 'void',
    'po_operacji:any-amount': 'ignore',
  }

  test('is remembered for the layout once a file is recorded, and a new word is asked about', async () => {
    expect(await read(march)).toBe('?dates ?amount')
    expect(await read(march, { answers, dates: 'dmy' })).toBe('matched skipped')
    expect(await read(march)).toBe('?dates ?amount')
    expect(await read(march, { answers, dates: 'dmy', records: true })).toBe('recorded skipped')
    const next = `${HEADER}04/03/2026;INV-0000003;30,00;Wykonana;160,00 // 05/03/2026;INV-0000004;30,00;Blokada;0,50 // 05/03/2026;INV-0000005;-30,00;Wykonana;1,50`
    expect(await read(next, { records: true })).toBe('recorded doubtful skipped ?stan:blokada')
    expect(await read(withColumn('Stan', 'Wykonana'))).toBe('doubtful ?stan:wykonana')
  })

  test('about the amount’s column leaves the currency in its heading in force', async () => {
    expect(await read(withAmounts('Kwota pln', '30'), { answers: { amount: '3' } })).toBe(
      'unmatched',
    )
  })

  test('can be changed and taken back, and one that is no choice counts for nothing', async () => {
    const file = withColumn('Tila', 'Odottaa')
    const answering = (answer: string) =>
      read(file, { answers: { 'tila:odottaa': answer }, records: true })
    expect(await answering('yes')).toBe('doubtful ?tila:odottaa')
    expect(await answering('foreign')).toBe('unmatched')
    expect(await answering('void')).toBe('skipped')
    expect(await read(file)).toBe('skipped')
    await answering('ask')
    expect(await read(file)).toBe('doubtful ?tila:odottaa')
  })
})

describe('a return', () => {
  const HEADER = 'Date,Name,Reference,Amount // '
  const debit = '2026-03-14,Member A,Direct debit INV-0000001,30.00'

  test.each(['2026-03-17,Bank,Palautus INV-0000001,-33.00', '2026-03-17,Member A,Palautus,-30.00'])(
    'holds up its payment, or points to it if that is recorded: %s',
    async (back) => {
      expect(await read(`${HEADER}${debit} // ${back}`, { records: true })).toBe(
        'doubtful doubtful',
      )
      expect(await read(HEADER + debit, { records: true })).toBe('recorded')
      expect(await read(HEADER + back, { records: true })).toBe('doubtful')
      await context.db.client.query(`UPDATE "Payment" SET "reversedOn" = '2026-03-18'`)
      expect(await read(`${HEADER}${debit} // ${back}`)).toBe('known skipped')
    },
  )

  test('is pointed out while its payment waits for an answer', async () => {
    const file =
      'Date,Reference,Amount,Laji // 2026-03-14,INV-0000001,30,a // 2026-03-17,INV-0000001,-30,b'
    expect(await read(file)).toBe('doubtful doubtful ?laji:a')
  })

  test('may hide behind an unknown word, but a failed attempt is none', async () => {
    const file = (word: string) =>
      `Date,Reference,Amount,Status // 2026-03-14,INV-0000001,30,${word} // 2026-03-14,INV-0000001,30,Completed`
    expect(await read(file('Palautettu'))).toBe('doubtful doubtful ?status:palautettu')
    expect(await read(file('Failed'), { records: true })).toBe('skipped recorded')
    expect(await read(file('Failed'), { records: true })).toBe('skipped known')
  })
})

describe('a line that the first release recorded is known', () => {
  test.each([
    [
      '2026-03-14|30|MEMBERA|INV0000001',
      'Date,Name,Reference,Amount,Notes,Luokka // 2026-03-14,Member A,INV-0000001,30.00,Thanks,x',
    ],
    [
      '2026-03-14|30||',
      'Datum;Naam / Omschrijving;Af Bij;Bedrag (EUR);Mededelingen // 20260314;Member A;Bij;30,00;INV-0000001',
    ],
    [
      '2026-03-14|30||INV0000001',
      'Transaction Date,Posting Date,Description,Amount // 03/14/2026,03/15/2026,INV-0000001,30.00',
    ],
    ['2026-03-14|30||INV0000001', withColumn('Debit/Credit', 'Debet')],
    ['2026-03-14|30||INV0000001', withAmounts('Amount', 'USD 30.00')],
  ])('%s in %j', async (parts, file) => {
    const requestKey = `bank:${createHash('sha256').update(parts).digest('hex').slice(0, 32)}:1`
    const payment = { userId: 1, amount: '30', currency: 'EUR', paidOn: '2026-03-14', requestKey }
    await recordPayment(context, payment)
    expect(await read(file, { records: true })).toBe('known')
  })
})

test('the command prints its questions with the options that answer them', async () => {
  const duebook = (...flags: string[]) =>
    runDuebook(['import', 'statement', '-', '--dry-run', ...flags], {
      env: { DATABASE_URL: t.url },
      stdin: withColumn('Tila', 'Kirjattu'),
    })
  const [asked, answered] = await Promise.all([duebook(), duebook('--answer', 'tila:kirjattu=in')])
  expect(asked).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('--answer tila:kirjattu=in '),
  })
  expect(answered).toMatchObject({ code: 0, stdout: expect.stringContaining('1 line: 1 matched.') })
})
