import assert from 'node:assert/strict'
import type { JobRun } from '../../jobs/scheduler/job-run.js'
import { runDuebook } from '../support/process.js'
import { insertWithKeysOnly, prismaLoop } from './billing-baselines.js'
import { withReleased, type Books } from './billing-released.js'
import {
  peakOf,
  percentile,
  setDay,
  settle,
  TELLS_PEAK,
  timed,
  type Bench,
  type Figure,
} from './harness.js'
import { listed, withDuebook, type Site } from './sites.js'

const ROUNDS = 3
const STAFF = 20
const MOST_SAMPLED = 1000
const IDLE_MS = 4000
const MOST_MEMORY_MB = 400

/** Each way bills every membership for a month of its own. Duebook and its first release take turns. */
export async function billing(bench: Bench): Promise<Figure[]> {
  const { members } = bench
  const runs = await withReleased(bench, async (released) => {
    const pairs = []
    for (let round = 0; round < ROUNDS; round++) {
      const before = await nextMonth(released, () => billByCommand(released))
      pairs.push({ before: before.ms, ...(await nextMonth(bench, () => billByCommand(bench))) })
    }
    return pairs
  })
  const median = (name: keyof (typeof runs)[number]) =>
    percentile(
      runs.map((run) => run[name]),
      50,
    )
  const floor = await insertWithKeysOnly(bench)
  const sampled = Math.min(MOST_SAMPLED, members / 10)
  const loop = await nextMonth(bench, async (today) => {
    const each = await prismaLoop(bench, today, sampled)
    await billByCommand(bench)
    return each * members
  })
  const time = { work: 'Bill every membership', unit: 'ms', ours: median('ms') } as const
  const memory = { work: 'Peak memory while billing', unit: 'MB', ours: median('peak') } as const
  return [
    { ...time, baseline: median('before'), baselineName: 'release 0.1', timesAsFast: 2 },
    { ...time, baseline: floor, baselineName: 'inserts with keys only' },
    { ...time, baseline: loop, baselineName: 'Prisma loop', timesAsFast: 30 },
    { ...time, baseline: 'tenth', atMost: 12 },
    { ...memory, baseline: 'tenth', atMost: 1.5 },
    { ...memory, baseline: MOST_MEMORY_MB, baselineName: 'the limit', atMost: 1 },
  ]
}

const SEASONS = `
  INSERT INTO "Plan" (id, name, price, currency, interval, "taxPercent", "renewalDay")
  SELECT 100 + 28 * id + day, name || ' from day ' || day, price, currency, interval, "taxPercent", day
  FROM "Plan", generate_series(1, 28) day WHERE id <= 4`

// Every second member gets a season and a discount, and pays for another of them or is paid for.
const WITH_FEES = `
  SET LOCAL duebook.amending = on;
  UPDATE "Membership" SET "planId" = 100 + 28 * "planId" + date_part('day', "nextBillingOn") WHERE id % 2 = 0;
  INSERT INTO "Discount" ("membershipId", name, percent) SELECT id, 'Family', 25 FROM "Membership" WHERE id % 2 = 0;
  UPDATE "User" SET "payerId" = id - 2 WHERE id % 4 = 0 AND id <= (SELECT max("userId") FROM "Membership")`

const WITHOUT_FEES = `
  SET LOCAL duebook.amending = on;
  UPDATE "Membership" SET "planId" = ("planId" - 101) / 28 WHERE "planId" > 100;
  DELETE FROM "Discount";
  UPDATE "User" SET "payerId" = NULL WHERE "payerId" IS NOT NULL`

/** Months with and without them take turns. The fees stay, so it comes after the other parts that bill. */
export async function fees(bench: Bench): Promise<Figure[]> {
  await bench.rows(SEASONS)
  const times: [number[], number[]] = [[], []]
  for (let turn = 0; turn < 2 * ROUNDS; turn++) {
    await bench.rows(turn % 2 === 0 ? WITHOUT_FEES : WITH_FEES)
    await settle(bench, 'Plan', 'User', 'Discount')
    times[turn % 2]!.push((await nextMonth(bench, () => billByCommand(bench))).ms)
  }
  const [baseline, ours] = [percentile(times[0], 50), percentile(times[1], 50)]
  const work = 'Bill with seasons, discounts and payers on half'
  return [{ work, unit: 'ms', ours, baseline, baselineName: 'plain plans', atMost: 1.3 }]
}

async function billByCommand({ env, root }: Books) {
  const { code, stdout, stderr } = await runDuebook(['job', 'run', 'billing', '--json'], {
    root,
    env: { ...env, ...TELLS_PEAK },
  })
  assert.equal(code, 0, stderr)
  const ms = (JSON.parse(stdout) as JobRun).durationMs!
  return { ms, peak: peakOf(stderr) }
}

/** Staff click without a pause, while the same server bills. Any error ends the benchmark. */
export async function busy(bench: Bench): Promise<Figure[]> {
  return [
    {
      ...(await whileBilling(bench, 1)),
      work: 'One person’s 95th percentile while billing runs',
      atMost: 3,
    },
    { ...(await whileBilling(bench, STAFF)), work: `The same for ${STAFF} staff at once` },
  ]
}

function whileBilling(bench: Bench, staff: number) {
  return nextMonth(bench, () =>
    withDuebook(bench, async (site) => {
      const together = async (goesOn: () => Promise<boolean>) => {
        const times = await Promise.all(Array.from({ length: staff }, () => browse(site, goesOn)))
        return percentile(times.flat(), 95)
      }
      const forAWhile = () => {
        const end = performance.now() + IDLE_MS
        return together(async () => performance.now() < end)
      }
      await forAWhile()
      const baseline = await forAWhile()
      await site.ask('resources/Membership/actions/runBillingNow', 'POST')
      const running = `SELECT FROM duebook.job_runs WHERE status IN ('waiting', 'running')`
      const ours = await together(async () => (await bench.rows(running)).length > 0)
      return { unit: 'ms', ours, baseline, baselineName: 'idle' } as const
    }),
  )
}

async function browse(site: Site, goesOn: () => Promise<boolean>) {
  const clicks = [
    () => listed(site, 'Invoice'),
    () => listed(site, 'Invoice', 'q=004321'),
    () => site.ask('resources/Invoice/records/7/show'),
    () => listed(site, 'Membership'),
    () => site.ask('resources/Membership/records/7/show'),
    () => listed(site, 'User'),
  ]
  const times: number[] = []
  do {
    for (const click of clicks) times.push(await timed(click))
  } while (await goesOn())
  return times
}

/** Makes every membership due once, and checks that `bill` then wrote and mailed each invoice. */
async function nextMonth<Result>(books: Books, bill: (today: string) => Promise<Result>) {
  await books.rows(`UPDATE "Membership" SET "endsOn" = NULL WHERE "endsOn" IS NOT NULL`)
  const [last] = await books.rows<{ day: string }>(
    'SELECT max("nextBillingOn")::text AS day FROM "Membership"',
  )
  await setDay(books, last!.day)
  await settle(books, 'Invoice', 'InvoiceLine', 'Membership', 'MemberBalance')
  const before = await countWritten(books)
  const result = await bill(last!.day)
  assert.deepEqual(
    await countWritten(books),
    before.map((count) => count + books.members),
  )
  return result
}

async function countWritten(books: Books) {
  const [found] = await books.rows<{ counts: number[] }>(`SELECT ARRAY[
    (SELECT count(*) FROM "Invoice"), (SELECT count(DISTINCT "invoiceId") FROM "InvoiceLine"),
    (SELECT coalesce(sum(coalesce(jsonb_array_length(payload -> 'invoiceIds'), 1)), 0) FROM duebook.outbox
      WHERE kind IN ('invoice', 'household'))]::int[] AS counts`)
  return found!.counts
}
