import { Cron } from 'croner'
import cronstrue from 'cronstrue'

export interface Schedule {
  inWords: string
  /** The first slot after an instant. */
  next(after: Date): Date | undefined
  /** The last slot at or before an instant. */
  latest(until: Date): Date | undefined
}

/** Throws for an expression that is malformed or never comes round, such as 31 February. */
export function parseSchedule(expression: string, timeZone: string): Schedule {
  const cron = new Cron(expression, { timezone: timeZone })
  if (!cron.nextRun(new Date(0))) throw new Error('that day never comes')
  const words = cronstrue.toString(expression, { use24HourTimeFormat: true })
  return {
    inWords: words.replace(/^At (\d\d:\d\d)$/, 'Every day at $1'),
    next: (after) => cron.nextRun(after) ?? undefined,
    // Slots fall on whole seconds, and `previousRuns` leaves out the second that it starts from.
    latest: (until) =>
      cron.previousRuns(1, new Date((Math.floor(until.getTime() / 1000) + 1) * 1000))[0],
  }
}
