// Work by command, whose time and peak memory are set beside the same at a tenth of the size.
import assert from 'node:assert/strict'
import { writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { spawnDuebook } from '../support/process.js'
import { peakOf, TELLS_PEAK, timed, type Bench, type Figure } from './harness.js'
import { withDuebook } from './sites.js'

const EXTRA_MEMORY_MB = 150

export async function journal(bench: Bench): Promise<Figure[]> {
  const period = (to: string) => ['report', 'journal', '--from', '2020-01-01', '--to', to]
  const empty = await command(bench, period('2020-01-01'))
  const { ms, peak, lines } = await command(bench, period('2029-12-31'))
  assert.ok(lines > bench.members * 20)
  return grows('Write the journal of every invoice', ms - empty.ms, peak)
}

export async function importMemory(bench: Bench): Promise<Figure[]> {
  const file = join(bench.folder, 'devices.csv')
  const names = Array.from({ length: bench.members }, (_, at) => `Imported device ${at}`)
  await writeFile(file, ['name', ...names].join('\n'))
  const { peak } = await command(bench, ['import', 'Device', file])
  return [
    { work: 'Peak memory of an import', unit: 'MB', ours: peak, baseline: 'tenth', atMost: 1.5 },
  ]
}

export async function exportMemory(bench: Bench): Promise<Figure[]> {
  const idle = await command(bench, ['export', 'Plan'])
  const { peak, lines } = await command(bench, ['export', 'Invoice'])
  assert.ok(lines > bench.members * 10)
  const limit = { baseline: EXTRA_MEMORY_MB, baselineName: 'the limit', atMost: 1 }
  return [
    { work: 'Peak memory of an export', unit: 'MB', ours: peak, baseline: 'tenth', atMost: 1.5 },
    { work: 'Extra memory of that export', unit: 'MB', ours: peak - idle.peak, ...limit },
  ]
}

export function circulars(bench: Bench): Promise<Figure[]> {
  return withDuebook(bench, async (site) => {
    const [circular] = await bench.rows<{ id: number }>(
      `INSERT INTO "Circular" (subject, text) VALUES ('Sample news', 'Dear {name}') RETURNING id`,
    )
    const path = `resources/Circular/records/${circular!.id}/send`
    const ms = await timed(() => site.ask(path, 'POST', { to: 'current' }))
    const [queued] = await bench.rows<{ count: number }>(
      `SELECT count(*)::int FROM duebook.outbox WHERE key LIKE 'circular:${circular!.id}:%'`,
    )
    assert.equal(queued!.count, bench.members)
    return grows('Queue a circular for every member', ms, await site.stop())
  })
}

function grows(work: string, ms: number, peak: number): Figure[] {
  return [
    { work, unit: 'ms', ours: ms, baseline: 'tenth', atMost: 12 },
    { work: `${work}: peak memory`, unit: 'MB', ours: peak, baseline: 'tenth', atMost: 1.5 },
  ]
}

async function command({ env }: Bench, args: string[]) {
  let [lines, peak] = [0, 0]
  const ms = await timed(async () => {
    const { child, output, ended } = spawnDuebook(args, { env: { ...env, ...TELLS_PEAK } })
    child.stdout!.on('data', () => {
      lines += output.stdout.split('\n').length - 1
      output.stdout = ''
    })
    const { code, stderr } = await ended
    assert.equal(code, 0, stderr)
    peak = peakOf(stderr)
  })
  return { ms, peak, lines }
}
