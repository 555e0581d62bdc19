import { mkdir, mkdtemp, readdir, rm, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join, relative } from 'node:path'
import { packageRoot, shippedSchemaPath } from '../src/base/paths.js'
import { Refusal } from '../src/base/refusal.js'
import { connect } from '../src/database/connection.js'
import { joinEmbeddedServer } from '../src/database/embedded/join.js'
import { migratePrisma, shippedMigrationsFolder } from '../src/database/migrate-prisma.js'
import { duebookMigrations, migrateDuebook } from '../src/database/migrate.js'
import { applicationScripts } from './migration/application-scripts.js'
import { changesScript } from './migration/changes.js'
import { readSources, type Owner } from './migration/sources.js'
import { schemaDiff } from './prisma-cli.js'

const words = process.argv.slice(2).filter((word) => word !== '--name')
const name = (words.join(' ').match(/[a-z\d]+/gi) ?? ['change']).join('_').toLowerCase()

try {
  const { engine, application } = await unmigratedChanges()
  const written: string[] = []
  for (const script of engine) written.push(await writeEngineMigration(script))
  for (const script of application) written.push(await writeMigration(script))
  for (const path of written) console.log(`Wrote ${relative('.', path)}`)
  if (written.length === 0)
    console.log('The migrations already match the schema and the SQL files.')
} catch (error) {
  if (!(error instanceof Refusal)) throw error
  console.error(error.message)
  process.exitCode = 1
}

/** The migrations are replayed on a server of their own, so no data is touched. */
async function unmigratedChanges(): Promise<Record<Owner, string[]>> {
  const sources = {
    engine: await readSources('engine'),
    application: await readSources('application'),
  }
  const folder = await mkdtemp(join(tmpdir(), 'duebook-migration-'))
  const server = await joinEmbeddedServer(folder, {
    isDurable: false,
    programsFolder: process.env.DUEBOOK_POSTGRES,
  })
  const db = connect(server.url)
  try {
    await migrateDuebook(db)
    // Prisma replays them too, but does not say why one fails.
    await migratePrisma(db)
    const schemaChange = await schemaDiff(server.url, shippedSchemaPath)
    return {
      engine: [await changesScript(db, 'engine', sources.engine)].filter(Boolean),
      application: await applicationScripts(db, sources.application, schemaChange),
    }
  } finally {
    await db.close()
    await server.leave()
    await rm(folder, { recursive: true, force: true })
  }
}

/** It sorts after every other migration, even one written where the clock was ahead. */
async function writeMigration(script: string): Promise<string> {
  const now = Number(new Date().toISOString().replace(/\D/g, '').slice(0, 14))
  const later = (await readdir(shippedMigrationsFolder)).map((entry) => parseInt(entry) + 1 || 0)
  const folder = join(shippedMigrationsFolder, `${Math.max(now, ...later)}_${name}`)
  await mkdir(folder)
  await writeFile(join(folder, 'migration.sql'), `${script}\n`)
  return join(folder, 'migration.sql')
}

async function writeEngineMigration(script: string): Promise<string> {
  const last = Math.max(...(await duebookMigrations()).map((migration) => parseInt(migration.name)))
  // Names are sorted as text, so the number must keep its three digits.
  const number = String(last + 1).padStart(3, '0')
  const path = join(packageRoot, 'src', 'database', 'migrations', `${number}_${name}.sql`)
  await writeFile(path, `${script}\n`)
  return path
}
