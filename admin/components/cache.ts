import { createHash, randomUUID } from 'node:crypto'
import fs from 'node:fs'
import { homedir } from 'node:os'
import { dirname, join, sep } from 'node:path'
import { promisify } from 'node:util'
import { gzip } from 'node:zlib'
import { packageRoot } from '../../src/base/paths.js'
import { bundleComponents, type ComponentFiles } from './bundle.js'

/** A file as it is served. Its name has a hash of its content. */
interface Packed {
  name: string
  /** Gzipped, in base64. */
  content: string
}

interface Bundle {
  script: Packed
  style?: Packed
}

interface Entry extends Bundle {
  inputs: string[]
  fingerprint: string
}

const BUNDLER = join(packageRoot, 'admin', 'components', 'bundle.ts')

/** Bundles only when a file has changed. With nowhere to write, it bundles at each start. */
export async function cachedBundle(files: ComponentFiles, folder = cacheFolder()): Promise<Bundle> {
  const path = join(folder, `${hashOf(JSON.stringify([packageRoot, files]))}.json`)
  const cached = read(path)
  if (cached) return cached
  const { script, style, inputs: bundled } = await bundleComponents(files)
  const inputs = [BUNDLER, ...bundled]
  const entry: Entry = {
    inputs,
    fingerprint: fingerprintOf(inputs),
    script: await pack(script, 'js'),
    style: style === undefined ? undefined : await pack(style, 'css'),
  }
  write(path, entry)
  return entry
}

function cacheFolder(): string {
  return join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'duebook', 'components')
}

function read(path: string): Entry | undefined {
  try {
    const entry = JSON.parse(fs.readFileSync(path, 'utf8')) as Entry
    return entry.fingerprint === fingerprintOf(entry.inputs) ? entry : undefined
  } catch {
    return undefined
  }
}

function write(path: string, entry: Entry): void {
  try {
    fs.mkdirSync(dirname(path), { recursive: true, mode: 0o700 })
    // Another process may be starting too, so the file is never half there.
    const draft = `${path}.${randomUUID()}`
    fs.writeFileSync(draft, JSON.stringify(entry))
    fs.renameSync(draft, path)
  } catch {
    // The bundle is served from memory.
  }
}

/** Packages have thousands of files, so theirs count by size and date, and the others by content. */
function fingerprintOf(inputs: string[]): string {
  const marks = inputs.map((file) => {
    const found = fs.statSync(file, { throwIfNoEntry: false })
    if (!found) return 'missing'
    const isInstalled = file.includes(`${sep}node_modules${sep}`)
    return isInstalled ? `${found.size} ${found.mtimeMs}` : hashOf(fs.readFileSync(file))
  })
  return hashOf(marks.join())
}

async function pack(text: string, extension: string): Promise<Packed> {
  const content = await promisify(gzip)(text)
  return { name: `components-${hashOf(text)}.${extension}`, content: content.toString('base64') }
}

function hashOf(content: string | Buffer): string {
  return createHash('sha256').update(content).digest('hex').slice(0, 20)
}
