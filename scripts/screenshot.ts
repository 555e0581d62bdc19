// Makes the README's picture: the demo's dashboard at the size of a laptop.
import { spawn } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import type { Readable } from 'node:stream'
import { chromium } from 'playwright-core'
import sharp from 'sharp'
import { packageRoot } from '../src/base/paths.js'
import { chromePath, NO_CHROME } from './chrome.js'

const TARGET = join(packageRoot, 'docs', 'screenshot.png')
const account = { email: 'admin@example.org', password: randomUUID() }

if (!chromePath) throw new Error(NO_CHROME)
const folder = await mkdtemp(join(tmpdir(), 'duebook-screenshot-'))
const demo = spawn(process.execPath, [join(packageRoot, 'bin', 'duebook.js'), 'demo'], {
  cwd: tmpdir(),
  stdio: ['ignore', 'pipe', 'inherit'],
  env: {
    PATH: process.env.PATH,
    PORT: '0',
    DUEBOOK_DATA: join(folder, 'data'),
    DUEBOOK_LOG_LEVEL: 'warn',
    DUEBOOK_ADMIN_EMAIL: account.email,
    DUEBOOK_ADMIN_PASSWORD: account.password,
  },
})
const ended = once(demo, 'exit')
try {
  const picture = await photograph(await addressIn(demo.stdout))
  await sharp(picture).png({ palette: true, effort: 10 }).toFile(TARGET)
  console.log(`Wrote ${TARGET}`)
} finally {
  demo.kill()
  await ended
  await rm(folder, { recursive: true, force: true })
}

async function addressIn(output: Readable): Promise<string> {
  for await (const line of createInterface(output)) {
    const address = /ready at (\S+)/.exec(line)?.[1]
    if (address) return address
  }
  throw new Error('The demo did not start.')
}

async function photograph(address: string): Promise<Buffer> {
  const browser = await chromium.launch({ executablePath: chromePath })
  try {
    const viewport = { width: 1366, height: 818 }
    const page = await browser.newPage({ viewport, locale: 'en-GB', reducedMotion: 'reduce' })
    await page.request.post(`${address}/login`, { form: account })
    await page.goto(address)
    await page.getByRole('button', { name: 'Show as table' }).waitFor()
    await page.getByText('Updating…').last().waitFor({ state: 'hidden' })
    return await page.screenshot()
  } finally {
    await browser.close()
  }
}
