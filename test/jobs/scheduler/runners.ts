import { join } from 'node:path'
import { afterEach, expect } from 'vitest'
import { createRunner, type Runner } from '../../../jobs/scheduler/runner.js'
import { startDueRuns } from '../../../jobs/scheduler/scheduler.js'
import { clockAt } from '../../../src/database/clock.js'
import { connect, type Database } from '../../../src/database/connection.js'
import type { Context } from '../../../src/schema/declarations/context.js'
import type { Job, JobContext } from '../../../src/schema/declarations/define-job.js'
import { useDatabase } from '../../support/database.js'

const fixture = (name: string) => join(import.meta.dirname, 'fixture', name)

/** Points the command at the parcels' schema and jobs. */
export const fixtureArgs = ['--schema', fixture('schema.prisma'), '--config', fixture('config.ts')]
export const byHand = { startedBy: 'editor@example.org' }
export const eventually = <Value>(read: () => Value) => expect.poll(read, { timeout: 30_000 })

export interface App {
  runner: Runner
  context: Context & { db: Database }
  /** One tick of its scheduler, until the runs that it started have ended. */
  tick(): Promise<unknown[]>
}

/** Each `app` stands for one process: it shares nothing with another but the database. */
export function useRunners() {
  const t = useDatabase({
    schemaPath: fixture('schema.prisma'),
    setup:
      'CREATE TABLE "Parcel" (id serial PRIMARY KEY, "isShipped" boolean NOT NULL DEFAULT false)',
    emptyBeforeEach: true,
  })
  const apps: App[] = []
  afterEach(async () => {
    for (const { runner, context } of apps.splice(0)) {
      await runner.stop()
      await context.db.close()
    }
  })

  function app(jobs: Partial<Job>[], { timeZone = 'UTC', url = t.url } = {}): App {
    const whole = jobs.map((job) => ({
      name: 'ship',
      schedule: '0 3 * * *',
      run: async () => 'Done.',
      ...job,
    }))
    const catalog = { ...t.context.catalog, jobs: whole }
    const context = { ...t.context, ...clockAt(timeZone), catalog, db: connect(url) }
    const runner = createRunner(context)
    const tick = async () =>
      Promise.all((await startDueRuns(runner, context)).map(({ finished }) => finished))
    apps.push({ runner, context, tick })
    return { runner, context, tick }
  }
  return { t, app }
}

/** Work that goes on until it is let go, or told to stop. */
export function heldWork() {
  const held = {
    runs: [] as JobContext[],
    letGo: (): void => undefined,
    run: (context: JobContext) =>
      new Promise<string>((resolve) => {
        held.runs.push(context)
        held.letGo = () => resolve('Done.')
        context.signal.addEventListener('abort', () => resolve('Stopped early.'))
      }),
  }
  return held
}
