import { Cron } from 'croner'
import cronstrue from 'cronstrue'

export interface Schedule {
  inWords: string
  /** The first slot after an instant. */
  next(after: Date): Date | undefined
  /** The last slot at or before an instant. */
  latest(until: Date): Date | undefined
}

const CLOCK = { use24HourTimeFormat: true }
const DAILY = /^At \d\d:\d\d$/

/** Throws for an expression that is malformed or never comes round, such as 31 February. */
export function parseSchedule(expression: string, timeZone: string): Schedule {
  const cron = new Cron(expression, { timezone: timeZone })
  if (!cron.nextRun(new Date(0))) throw new Error('that day never comes')
  const words = cronstrue.toString(expression, CLOCK)
  return {
    inWords: DAILY.test(words) ? `Every day at ${words.slice(-5)}` : words,
    next: (after) => cron.nextRun(after) ?? undefined,
    // Slots fall on whole seconds, and `previousRuns` leaves out the second that it starts from.
    latest: (until) =>
      cron.previousRuns(1, new Date((Math.floor(until.getTime() / 1000) + 1) * 1000))[0],
  }
}

/** Nothing for a language that cronstrue lacks, and for a daily schedule, which has our own words. */
export async function scheduleIn(
  language: string,
  expression: string,
): Promise<string | undefined> {
  if (language === 'en' || DAILY.test(cronstrue.toString(expression, CLOCK))) return undefined
  const { default: loaded } = await import('cronstrue/i18n.js')
  // Node hands over the CommonJS exports, and a bundler their default.
  const describer = loaded.default ?? loaded
  const locale = [language.replace('-', '_'), language.replace(/-.*/, '')].find((name) =>
    Object.hasOwn(describer.locales, name),
  )
  return locale && describer.toString(expression, { ...CLOCK, locale })
}
