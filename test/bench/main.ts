import { mkdtemp, rm } from 'node:fs/promises'
import { cpus, loadavg, tmpdir, totalmem } from 'node:os'
import { join } from 'node:path'
import { InvalidArgumentError, Option, program } from 'commander'
import { billing, busy, fees } from './billing.js'
import { bulk } from './bulk.js'
import { computed } from './computed.js'
import { debits } from './debits.js'
import { fill } from './fill.js'
import { circulars, exportMemory, importMemory, journal } from './growth.js'
import { openBench, type Figure, type Part } from './harness.js'
import { importExport } from './import-export.js'
import { idle, rollup } from './jobs.js'
import { pages } from './pages.js'
import { report } from './report.js'
import { scope } from './scope.js'
import { statements } from './statements.js'
import { bytes, start } from './visit.js'

// In this order: those that add invoices come after those that read them.
const PARTS: Record<string, Part> = {
  pages,
  computed,
  bytes,
  start,
  rollup,
  idle,
  importExport,
  exportMemory,
  importMemory,
  journal,
  circulars,
  billing,
  busy,
  fees,
  debits,
  statements,
  bulk,
  scope,
}
const NEED_NO_MEMBERS = ['bytes', 'bulk', 'scope']

const { members, only } = program
  .name('npm run bench --')
  .description('Measures Duebook beside its baselines. Exits with 1 if a target is missed.')
  .option('--members <count>', 'each has 10 invoices', parseMembers, 100_000)
  .addOption(new Option('--only <parts...>').choices(Object.keys(PARTS)))
  .parse()
  .opts<{ members: number; only?: string[] }>()

const memory = `${Math.round(totalmem() / 2 ** 30)} GB`
console.log(
  `${cpus().length} × ${cpus()[0]?.model}, ${memory}, Node.js ${process.versions.node}, load ${loadavg()[0]}`,
)
const tenth = await measure(members / 10)
const full = await measure(members)
const { table, missed } = report(full, tenth)
console.log(`\n${(members / 10).toLocaleString('en')} members\n\n${report(tenth).table}`)
console.log(`\n${members.toLocaleString('en')} members\n\n${table}\n\nTargets missed: ${missed}`)
if (missed > 0) process.exitCode = 1

function parseMembers(text: string) {
  if (/^[1-9]\d*000$/.test(text) && Number(text) >= 50_000) return Number(text)
  throw new InvalidArgumentError('Give whole thousands, from 50000.')
}

async function measure(size: number) {
  const folder = await mkdtemp(join(tmpdir(), 'duebook-bench-'))
  const bench = await openBench(folder, size)
  const cleanUp = () => bench.close().finally(() => rm(folder, { recursive: true, force: true }))
  const interrupt = () => void cleanUp().finally(() => process.exit(130))
  process.once('SIGINT', interrupt)
  const figures: Figure[] = []
  try {
    const chosen = Object.entries(PARTS).filter(([name]) => !only || only.includes(name))
    if (!chosen.every(([name]) => NEED_NO_MEMBERS.includes(name))) chosen.unshift(['fill', fill])
    for (const [name, part] of chosen) {
      console.error(`${Math.round(performance.now() / 1000)} s: ${name}, ${size} members`)
      figures.push(...(await part(bench)))
    }
    return figures
  } finally {
    process.off('SIGINT', interrupt)
    await cleanUp()
  }
}
