import assert from 'node:assert/strict'
import type { JobRun } from '../../jobs/scheduler/job-run.js'
import { runDuebook } from '../support/process.js'
import { bareBilling, prismaLoop } from './billing-baselines.js'
import { percentile, setDay, settle, timed, type Bench, type Figure } from './harness.js'
import { listed, withDuebook, type Site } from './sites.js'

const MOST_SAMPLED = 1000
const IDLE_MS = 4000
const MOST_MEMORY_MB = 400
const REPORT_MEMORY = `--import=data:text/javascript,${encodeURIComponent(
  `process.on('exit', () => console.error('Peak kB', process.resourceUsage().maxRSS))`,
)}`

/** Each way bills every membership for a month of its own, Duebook on the larger table. */
export async function billing(bench: Bench): Promise<Figure[]> {
  const { members } = bench
  const sampled = Math.min(MOST_SAMPLED, members / 10)
  const [loop, bare] = await nextMonth(bench, async (today) => {
    const each = await prismaLoop(bench, today, sampled)
    const rest = await timed(() => bench.rows(bareBilling(today)))
    return [each * members, (rest * members) / (members - sampled)]
  })
  const { ms, peak } = await nextMonth(bench, () => billByCommand(bench))
  const time = { work: 'Bill every membership', unit: 'ms', ours: ms } as const
  const memory = { work: 'Peak memory while billing', unit: 'MB', ours: peak } as const
  return [
    { ...time, baseline: loop, baselineName: 'Prisma loop', timesAsFast: 30 },
    { ...time, baseline: bare, baselineName: 'bare SQL', atMost: 2 },
    { ...memory, baseline: 'tenth', atMost: 1.5 },
    { ...memory, baseline: MOST_MEMORY_MB, baselineName: 'the limit', atMost: 1 },
  ]
}

async function billByCommand({ env }: Bench) {
  const { code, stdout, stderr } = await runDuebook(['job', 'run', 'billing', '--json'], {
    env: { ...env, NODE_OPTIONS: REPORT_MEMORY },
  })
  assert.equal(code, 0, stderr)
  const ms = (JSON.parse(stdout) as JobRun).durationMs!
  return { ms, peak: Number(/Peak kB (\d+)/.exec(stderr)![1]) / 1000 }
}

/** One member of staff clicks without a pause, while the same server bills. */
export function busy(bench: Bench): Promise<Figure[]> {
  return nextMonth(bench, () =>
    withDuebook(bench, async (site) => {
      const forAWhile = async () => {
        const end = performance.now() + IDLE_MS
        return browse(site, async () => performance.now() < end)
      }
      await forAWhile()
      const baseline = await forAWhile()
      await site.ask('resources/Membership/actions/runBillingNow', 'POST')
      const running = `SELECT FROM duebook.job_runs WHERE status IN ('waiting', 'running')`
      const ours = await browse(site, async () => (await bench.rows(running)).length > 0)
      const work = 'The admin’s 95th percentile while billing runs'
      return [{ work, unit: 'ms', ours, baseline, baselineName: 'idle', atMost: 3 }]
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
  return percentile(times, 95)
}

/** Makes every membership due once, and checks that `bill` then wrote all that it should. */
async function nextMonth<Result>(bench: Bench, bill: (today: string) => Promise<Result>) {
  const [last] = await bench.rows<{ day: string }>(
    'SELECT max("nextBillingOn") AS day FROM "Membership"',
  )
  await setDay(bench, last!.day)
  await settle(bench, 'Invoice', 'InvoiceLine', 'Membership', 'MemberBalance')
  const before = await countWritten(bench)
  const result = await bill(last!.day)
  assert.deepEqual(
    await countWritten(bench),
    before.map((count) => count + bench.members),
  )
  return result
}

async function countWritten(bench: Bench) {
  const [found] = await bench.rows<{ counts: number[] }>(`SELECT ARRAY[
    (SELECT count(*) FROM "Invoice"), (SELECT count(*) FROM "InvoiceLine"),
    (SELECT count(*) FROM duebook.outbox WHERE kind = 'invoice')]::int[] AS counts`)
  return found!.counts
}
