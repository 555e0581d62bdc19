import { get, type IncomingMessage } from 'node:http'
import { buffer } from 'node:stream/consumers'
import { startServer } from '../support/process.js'
import { percentile, type Bench, type Figure } from './harness.js'
import { withDuebook, withStock, type Site } from './sites.js'
import { generateClient, startStock } from './stock.js'

const STARTS = 5
const baselineName = 'stock AdminJS'

export async function bytes(bench: Bench): Promise<Figure[]> {
  const [ours, stock] = [await withDuebook(bench, visit), await withStock(bench, visit)]
  const shared = { unit: 'kB', baselineName } as const
  return [
    {
      ...shared,
      work: 'Bytes for a first visit',
      ours: ours.all,
      baseline: stock.all,
      atMost: 0.25,
    },
    {
      work: 'Bytes for a page with no AdminJS component',
      unit: 'kB',
      ours: ours.all,
      baseline: 200,
      baselineName: 'the limit',
      atMost: 1,
    },
    {
      ...shared,
      work: 'Script that a second visit asks for',
      ours: ours.again,
      baseline: stock.again,
      atMost: 0,
    },
  ]
}

/** The home page and the files that it names on the same host, as they go over the wire. */
async function visit(site: Site) {
  const page = await (await fetch(`${site.url}/admin`, { headers: { cookie: site.cookie } })).text()
  const files = [...page.matchAll(/(?:src|href)="(\/[^/"][^"]*)"/g)].map(([, path]) => path!)
  let [all, again] = [0, 0]
  for (const path of ['/admin', ...files]) {
    const headers = { cookie: site.cookie, 'accept-encoding': 'gzip, br' }
    const answer = await new Promise<IncomingMessage>((resolve, reject) =>
      get(site.url + path, { headers }, resolve).on('error', reject),
    )
    const size = (await buffer(answer)).length / 1000
    const isKept = /max-age=[1-9]/.test(answer.headers['cache-control'] ?? '')
    all += size
    if (path.endsWith('.js') && !isKept) again += size
  }
  return { all, again }
}

/** Duebook also starts PostgreSQL, while stock AdminJS is handed one that runs. */
export async function start(bench: Bench): Promise<Figure[]> {
  await generateClient(bench)
  const ours = await bench.whileStopped(() => timeToStart(() => startServer({ env: bench.env })))
  const baseline = await timeToStart(() => startStock(bench))
  return [{ work: 'Warm start until ready', unit: 'ms', ours, baseline, baselineName, atMost: 1.5 }]
}

async function timeToStart(launch: () => Promise<{ stop(): Promise<unknown> }>) {
  const times: number[] = []
  while (times.length < STARTS) {
    const began = performance.now()
    const server = await launch()
    times.push(performance.now() - began)
    await server.stop()
  }
  return percentile(times, 50)
}
