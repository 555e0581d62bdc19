// Which PostgreSQL runs a data folder: the setting's, an installed one, or else the npm package's.
import { execFile } from 'node:child_process'
import { existsSync } from 'node:fs'
import fs from 'node:fs/promises'
import { delimiter, dirname, join } from 'node:path'
import { promisify } from 'node:util'
import { Refusal } from '../../base/refusal.js'
import { OLDEST_VERSION } from '../server-check.js'
import type { Account } from './account.js'
import { npmBuild, runnableBinaries } from './npm-build.js'

export interface Search {
  dataFolder: string
  account: Account
  /** `DUEBOOK_POSTGRES`. */
  programsFolder?: string
  /** That of a data folder which exists. */
  major?: number
}

interface Installation {
  binaries: string
  major: number
}

const EXE = process.platform === 'win32' ? '.exe' : ''
/** Where packages put a folder for each version, off the PATH. */
const SHELVES: [string, RegExp][] = [
  ['/usr/lib/postgresql', /^\d+$/],
  ['/usr', /^pgsql-\d+$/],
  ['/opt/homebrew/opt', /^postgresql(@\d+)?$/],
  ['/usr/local/opt', /^postgresql(@\d+)?$/],
  ['/home/linuxbrew/.linuxbrew/opt', /^postgresql(@\d+)?$/],
  ['/Applications/Postgres.app/Contents/Versions', /^\d+$/],
  ['C:\\Program Files\\PostgreSQL', /^\d+$/],
]

/** Gives folders of programs, the preferred one first. */
export async function* programFolders(search: Search): AsyncGenerator<string> {
  const { programsFolder, account, dataFolder } = search
  const fits = ({ major }: { major: number }): boolean =>
    major >= OLDEST_VERSION && major === (search.major ?? major)
  const named = programsFolder === undefined ? undefined : await namedIn(programsFolder, account)
  if (named && fits(named)) return yield named.binaries
  for (const { binaries } of (await installed(account)).filter(fits)) yield binaries
  const build = await npmBuild()
  if (build && fits(build)) yield await runnableBinaries(build, dataFolder)
}

export function nothingInstalled({ dataFolder, major }: Search): Refusal {
  if (major === undefined) {
    return new Refusal(
      `No PostgreSQL ${OLDEST_VERSION} or later was found. Install one (Debian: "apt install postgresql"; Homebrew: "brew install postgresql@17"), name the folder of its programs in DUEBOOK_POSTGRES, or set DATABASE_URL.`,
    )
  }
  return new Refusal(
    `The data folder ${dataFolder} needs PostgreSQL ${major}, which was not found. Install it (Debian: "apt install postgresql-${major}"; Homebrew: "brew install postgresql@${major}"; conda-forge: "postgresql=${major}"), and name the folder of its programs in DUEBOOK_POSTGRES if it is still not found.`,
  )
}

async function namedIn(folder: string, account: Account): Promise<Installation> {
  const binaries = [folder, join(folder, 'bin')].find(hasServer)
  const refuse = (reason: string): Refusal =>
    new Refusal(
      `The setting DUEBOOK_POSTGRES takes a folder with the programs of PostgreSQL ${OLDEST_VERSION} or later. ${reason}`,
    )
  if (binaries === undefined) throw refuse(`${folder} lacks "postgres" or "initdb".`)
  const major = await majorOf(binaries, account)
  if (major === undefined && account) {
    throw refuse(
      `Under root they run as the user ${account.uid}, who cannot run those in ${folder}.`,
    )
  }
  if (major === undefined) throw refuse(`Those in ${folder} do not run.`)
  if (major < OLDEST_VERSION) throw refuse(`${folder} has PostgreSQL ${major}.`)
  return { binaries, major }
}

/** The newest first. */
async function installed(account: Account): Promise<Installation[]> {
  const { PATH = '', CONDA_PREFIX } = process.env
  const shelved = await Promise.all(
    SHELVES.map(async ([shelf, name]) => {
      const entries = await fs.readdir(shelf).catch(() => [])
      return entries.filter((entry) => name.test(entry)).map((entry) => join(shelf, entry, 'bin'))
    }),
  )
  const places = [PATH.split(delimiter), CONDA_PREFIX ? join(CONDA_PREFIX, 'bin') : [], ...shelved]
  const servers = await Promise.all(
    places.flat().map((place) => fs.realpath(join(place, `postgres${EXE}`)).catch(() => '')),
  )
  const folders = [...new Set(servers.filter(Boolean).map(dirname))].filter(hasServer)
  const found = await Promise.all(
    folders.map(async (binaries) => ({ binaries, major: (await majorOf(binaries, account)) ?? 0 })),
  )
  return found.sort((one, other) => other.major - one.major)
}

function hasServer(folder: string): boolean {
  return ['postgres', 'initdb'].every((name) => existsSync(join(folder, name + EXE)))
}

/** Gives nothing for programs that the account cannot run. */
async function majorOf(binaries: string, account: Account): Promise<number | undefined> {
  try {
    const options = { ...account, cwd: '/', windowsHide: true }
    const { stdout } = await promisify(execFile)(join(binaries, 'postgres'), ['--version'], options)
    return Number(/\(PostgreSQL\) (\d+)/.exec(stdout)?.[1]) || undefined
  } catch {
    return undefined
  }
}
