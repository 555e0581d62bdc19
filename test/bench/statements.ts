import type { ReviewReport } from '../../src/import/review.js'
import { modelNamed } from '../../src/schema/catalog/row.js'
import { rehearse } from '../../src/storing/transact.js'
import { camt } from '../app/billing/imports/bank-files/samples.js'
import { importStatement, transfer } from '../app/billing/imports/statements.js'
import { runDuebook } from '../support/process.js'
import { peakOf, settle, TELLS_PEAK, timed, type Bench, type Figure } from './harness.js'

const LINES = 20_000

/** Of ten lines, eight pay an invoice, one waits to be assigned, and one is money that went out. */
export async function statements(bench: Bench): Promise<Figure[]> {
  await measure(bench, 500, 'warm')
  const tenth = await measure(bench, LINES / 10, 'tenth')
  const all = await measure(bench, LINES, 'all')
  const scaled = (work: string, part: 'preview' | 'first' | 'again'): Figure => ({
    work,
    unit: 'ms',
    ours: all[part],
    baseline: tenth[part],
    baselineName: '2,000 lines',
    atMost: 12,
  })
  return [
    scaled('Preview a camt statement of 20,000 lines', 'preview'),
    scaled('Book and store that statement', 'first'),
    scaled('Import that statement again', 'again'),
    {
      work: 'Peak memory of that statement',
      unit: 'MB',
      ours: all.memory,
      baseline: tenth.memory,
      baselineName: '2,000 lines',
      atMost: 1.5,
    },
  ]
}

async function measure(bench: Bench, count: number, name: string) {
  const { file, paying } = await statementOf(bench, count, name)
  await settle(bench, 'Invoice', 'Payment', 'Transaction', 'TransactionPart')
  const check = (report: ReviewReport, status: 'matched' | 'recorded' | 'known') => {
    if (report[status] !== paying) throw new Error(report.summary)
  }
  const preview = await timed(async () =>
    check(await importStatement(bench.context, file, { dryRun: true }), 'matched'),
  )
  const first = await timed(() =>
    rehearse(bench.context, modelNamed(bench.context.catalog, 'Payment'), async (context) =>
      check(await importStatement(context, file), 'recorded'),
    ),
  )
  // It is booked for good in a process of its own, whose peak is this import's alone.
  const { code, stdout, stderr } = await runDuebook(['import', 'statement', '-', '--json'], {
    env: { ...bench.env, ...TELLS_PEAK },
    stdin: file,
  })
  if (code !== 0) throw new Error(stderr)
  check(JSON.parse(stdout) as ReviewReport, 'recorded')
  const memory = peakOf(stderr)
  const again = await timed(async () => check(await importStatement(bench.context, file), 'known'))
  return { preview, first, again, memory }
}

async function statementOf({ rows }: Bench, count: number, name: string) {
  const invoices = await rows<Record<string, string>>(`
    SELECT number, round(balance, 2)::text AS amount, "memberName", (duebook.now()::date - id % 20)::text AS day
    FROM "Invoice" i WHERE balance > 0 AND currency = 'EUR' AND "userId" % 20 > 0
      AND NOT EXISTS (SELECT FROM "Mandate" WHERE "userId" = i."userId")
    ORDER BY id LIMIT ${count}`)
  if (invoices.length < count) throw new Error(`Only ${invoices.length} invoices are open`)
  const entries = invoices.map(({ number, amount, memberName, day }, at) => {
    const said = {
      name: memberName,
      iban: `DE00${String(at).padStart(18, '0')}`,
      id: `${name}${at}`,
    }
    const line =
      at % 10 === 0
        ? transfer('7.77', 'Donation', said)
        : at % 10 === 1
          ? transfer('-12.34', 'Supplies', said)
          : transfer(amount!, `Fee ${number}`, said)
    return line.replace('2026-03-02', day!)
  })
  return { file: camt(entries.join('')), paying: count * 0.8 }
}
