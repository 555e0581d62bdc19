import { createHash } from 'node:crypto'
import fs from 'node:fs'
import { homedir, tmpdir } from 'node:os'
import { join } from 'node:path'
import { installMissing, root } from './install-missing.js'

const SOURCE_FOLDERS = ['admin', 'bin', 'jobs', 'scripts', 'server', 'src']
const dist = join(root, 'dist')

/** Gives the folder that holds the build, after building what is missing or out of date. */
export async function prepareBuild({ withAssets }) {
  // npm never packs a lockfile, so only a checkout has one.
  const isCheckout = fs.existsSync(join(root, 'package-lock.json'))
  if (!isCheckout && fs.existsSync(dist)) return dist
  if (isCheckout) installMissing(['dependencies'])
  const folder = isCheckout ? dist : cacheFolder()
  // An outside build names its dependencies by their paths, which any install may change.
  const sources = fingerprint(isCheckout ? 'package-lock.json' : '../.package-lock.json')
  for (const part of withAssets ? ['server', 'assets'] : ['server']) {
    await buildPart(join(folder, part), part, sources)
  }
  return folder
}

/** For a package that was installed from git with its scripts off. node_modules stays as it is. */
function cacheFolder() {
  const name = createHash('sha256').update(root).digest('hex').slice(0, 16)
  let folder = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'duebook', name)
  try {
    fs.mkdirSync(folder, { recursive: true, mode: 0o700 })
    fs.accessSync(folder, fs.constants.W_OK)
  } catch {
    folder = fs.mkdtempSync(join(tmpdir(), 'duebook-build-'))
    process.on('exit', () => fs.rmSync(folder, { recursive: true, force: true }))
  }
  const marker = join(folder, 'package.json')
  if (!fs.existsSync(marker)) fs.writeFileSync(marker, '{"type":"module"}')
  return folder
}

/** Unlike the newest date, it also changes when a file is deleted or put back. */
function fingerprint(lockfile) {
  const hash = createHash('sha256')
  const files = SOURCE_FOLDERS.flatMap((folder) =>
    fs.readdirSync(join(root, folder), { recursive: true }).map((file) => join(folder, file)),
  )
  for (const file of [...files.sort(), lockfile]) {
    const found = fs.statSync(join(root, file), { throwIfNoEntry: false })
    if (found?.isFile()) hash.update(`${file} ${found.size} ${found.mtimeMs}\n`)
  }
  return hash.digest('hex')
}

async function buildPart(folder, part, sources) {
  const stamp = `${folder}.stamp`
  if ([folder, stamp].every(fs.existsSync) && fs.readFileSync(stamp, 'utf8') === sources) return
  if (part === 'assets') console.error('Building the pages…')
  const { builders } = await import('./builders.js')
  await builders[part](folder).catch((error) => {
    console.error(`The build failed: ${error.message}`)
    process.exit(1)
  })
  fs.writeFileSync(stamp, sources)
}
