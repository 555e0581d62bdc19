import { execFile } from 'node:child_process'
import { createRequire } from 'node:module'
import { promisify } from 'node:util'
import { packageRoot } from '../src/base/paths.js'
import { Refusal } from '../src/base/refusal.js'
import { shippedMigrationsFolder } from '../src/database/migrate-prisma.js'

/** Runs Prisma's CLI with no network, and gives its standard output. */
export async function runPrisma(args: string[], url = 'postgresql://unused'): Promise<string> {
  const cli = createRequire(import.meta.url).resolve('prisma/build/index.js')
  const env = { ...process.env, CHECKPOINT_DISABLE: '1', DATABASE_URL: url }
  const run = promisify(execFile)(process.execPath, [cli, ...args], { cwd: packageRoot, env })
  const { stdout } = await run.catch((cause: { stderr: string }) => {
    throw new Refusal(cause.stderr.trim(), { cause })
  })
  return stdout
}

/** The SQL that takes the migrations to the schema, worked out on the server at `url`. */
export async function schemaDiff(url: string, schemaPath: string): Promise<string> {
  const ends = ['--from-migrations', shippedMigrationsFolder, '--to-schema-datamodel', schemaPath]
  const script = (await runPrisma(['migrate', 'diff', ...ends, '--script'], url)).trim()
  return script === '-- This is an empty migration.' ? '' : script
}
