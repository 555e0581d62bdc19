import assert from 'node:assert/strict'
import { createRunner } from '../../jobs/scheduler/runner.js'
import { percentile, settle, timed, typical, type Bench, type Figure } from './harness.js'

const ROUNDS = 3
const BARE_ROLLUP = `
  SET LOCAL work_mem = '64MB';
  UPDATE "ReadingStats" s SET "totalPagesRead" = read.pages
  FROM (SELECT "statsId", sum("pagesRead") AS pages FROM "BookRead" GROUP BY 1) read
  WHERE s.id = read."statsId" AND s."totalPagesRead" <> read.pages`

/** The bare statement gets the same memory as the job, and also skips totals that are right. */
export async function rollup(bench: Bench): Promise<Figure[]> {
  const ways = [() => runJob(bench, 'rollup'), () => bench.rows(BARE_ROLLUP)]
  const figures: Figure[] = []
  for (const [work, stale, atMost] of [
    ['Roll up, every total stale', 'TRUE', 1.5],
    ['Roll up, one total in 100 stale', 'id % 100 = 0', undefined],
  ] as const) {
    const times: [number[], number[]] = [[], []]
    for (let turn = 0; turn < 2 * ROUNDS; turn += 1) {
      await bench.rows(`UPDATE "ReadingStats" SET "totalPagesRead" = 0 WHERE ${stale}`)
      await settle(bench, 'ReadingStats')
      times[turn % 2]!.push(await timed(ways[turn % 2]!))
      const [sums] = await bench.rows(`SELECT (SELECT sum("pagesRead") FROM "BookRead") AS reads,
        (SELECT sum("totalPagesRead") FROM "ReadingStats") AS totals`)
      assert.equal(sums!.totals, sums!.reads)
    }
    const [ours, baseline] = [percentile(times[0], 50), percentile(times[1], 50)]
    figures.push({ work, unit: 'ms', ours, baseline, baselineName: 'bare UPDATE … FROM', atMost })
  }
  return figures
}

export async function idle(bench: Bench): Promise<Figure[]> {
  const figures: Figure[] = []
  for (const name of ['billing', 'surveys', 'purge']) {
    // The first run does whatever is due.
    await runJob(bench, name)
    const ours = await typical(() => runJob(bench, name))
    const work = `The ${name} job with nothing due`
    figures.push({ work, unit: 'ms', ours, baseline: 'tenth', atMost: 2 })
  }
  return figures
}

/** With its lock and its entry in the history of runs. */
async function runJob({ context }: Bench, name: string) {
  const runner = createRunner(context)
  const run = await (await runner.start(name, { startedBy: 'Benchmark' })).finished
  await runner.stop()
  assert.equal(run.status, 'succeeded', run.errors[0]?.message)
}
