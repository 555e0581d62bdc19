/** A date some days on. What is no plain date, such as `infinity`, stays as it is. */
export function addDays(date: string, days: number): string {
  const [, year, month, day] = /^(\d{4,5})-(\d\d)-(\d\d)$/.exec(date) ?? []
  if (!year) return date
  const moved = new Date(0)
  moved.setUTCFullYear(Number(year), Number(month) - 1, Number(day) + days)
  return moved.toISOString().replace(/^\+0*|T.*/g, '')
}
