import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const root = fileURLToPath(new URL('..', import.meta.url))

/** `kinds` are the lists in package.json that must be installed, at the lockfile's versions. */
export function installMissing(kinds) {
  if (isInstalled(kinds)) return
  console.error('Installing the dependencies…')
  const command = 'npm install --no-save --include=dev --ignore-scripts --no-audit --no-fund'
  const { status } = spawnSync(command, { cwd: root, shell: true, stdio: ['ignore', 2, 2] })
  if (status === 0) return
  console.error('The dependencies could not be installed.')
  process.exit(1)
}

function isInstalled(kinds) {
  // npm writes this last, so an install that was cut short has none.
  if (!existsSync(join(root, 'node_modules', '.package-lock.json'))) return false
  const locked = readJson('package-lock.json').packages
  return kinds
    .flatMap((kind) => Object.keys(locked[''][kind]))
    .map((name) => `node_modules/${name}`)
    .every((folder) => readJson(`${folder}/package.json`)?.version === locked[folder].version)
}

function readJson(file) {
  const path = join(root, file)
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : undefined
}
