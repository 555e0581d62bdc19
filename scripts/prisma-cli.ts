import { execFile } from 'node:child_process'
import { createRequire } from 'node:module'
import { promisify } from 'node:util'
import { packageRoot } from '../src/paths.js'
import { Refusal } from '../src/refusal.js'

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

/** The SQL that takes the database to the schema: empty when they agree. */
export async function schemaDiff(url: string, schemaPath: string): Promise<string> {
  const ends = ['--from-schema-datasource', schemaPath, '--to-schema-datamodel', schemaPath]
  const script = (await runPrisma(['migrate', 'diff', ...ends, '--script'], url)).trim()
  return script === '-- This is an empty migration.' ? '' : script
}
