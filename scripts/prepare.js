import { createHash } from 'node:crypto'
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { installMissing, root } from './install-missing.js'

const SOURCE_FOLDERS = ['admin', 'bin', 'jobs', 'scripts', 'src']

/** Installs what is missing, and builds what is older than its sources. */
export async function prepareCheckout({ withAssets }) {
  installMissing(['dependencies'])
  const sources = fingerprint()
  for (const part of withAssets ? ['server', 'assets'] : ['server']) {
    const folder = join(root, 'dist', part)
    const stamp = `${folder}.stamp`
    if ([folder, stamp].every(existsSync) && readFileSync(stamp, 'utf8') === sources) continue
    if (part === 'assets') console.error('Building the pages…')
    const { builders } = await import('./builders.js')
    await builders[part](folder).catch((error) => {
      console.error(`The build failed: ${error.message}`)
      process.exit(1)
    })
    writeFileSync(stamp, sources)
  }
}

/** Unlike the newest date, it also changes when a file is deleted or put back. */
function fingerprint() {
  const hash = createHash('sha256')
  const files = SOURCE_FOLDERS.flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((file) => join(folder, file)),
  )
  for (const file of [...files.sort(), 'package-lock.json']) {
    const found = statSync(join(root, file), { throwIfNoEntry: false })
    if (found?.isFile()) hash.update(`${file} ${found.size} ${found.mtimeMs}\n`)
  }
  return hash.digest('hex')
}
