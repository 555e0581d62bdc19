import { format, getFormatFromId, getFormatInfo, isValidFormat } from 'numfmt'
import type { Look } from '../sheet.js'

const BUILT_IN_DATES = /^(1[4-9]|2[0-27-9]|3[0-6]|4[5-7]|5[0-8])$/
const LONGEST_FORMAT = 255

/** A date that each reader's system writes in its own way. */
export const SYSTEM_DATE = '[$-F800]yyyy-mm-dd'

export function builtInFormat(id: number): string {
  const isSameEverywhere =
    (id >= 1 && id <= 4) || /^(9|10|1[5-9]|2[01]|3[7-9]|4[056])$/.test(`${id}`)
  if (isSameEverywhere) return getFormatFromId(id)
  return BUILT_IN_DATES.test(String(id)) ? SYSTEM_DATE : 'General'
}

/** Gives a function that reads each format once. */
export function looks(): (code: string) => Look {
  const known = new Map<string, Look>()
  return (code) => {
    if (!known.has(code)) known.set(code, lookOf(code.slice(0, LONGEST_FORMAT)))
    return known.get(code)!
  }
}

function lookOf(code: string): Look {
  const bare = code.replace(/"[^"]*"|\[(?![hms]+\])[^\]]*\]|[\\_*]./gi, '')
  const shows = /[dmyhs]/i.test(bare) ? 'date' : bare.includes('%') ? 'percent' : 'number'
  const info = isValidFormat(code) ? getFormatInfo(code) : undefined
  const isOwn = info && !/^(General|@|)$|\[\$-(F[48]00|x-sys)/i.test(code) && !/E[+-]/i.test(bare)
  const hasPlaces =
    isOwn && shows !== 'date' && /[0#]/.test(bare) && !/\/|[0#],+(?![,0#?])/.test(bare)
  const places = `0.${'0'.repeat(info?.maxDecimals ?? 0)}${shows === 'percent' ? '%' : ''}`
  return {
    shows,
    hasShortYear: /(?<!y)yy(?!y)/i.test(bare),
    text: (value) =>
      isOwn && (typeof value === 'number' || bare.includes('@'))
        ? format(code, value, { throws: false, nbsp: false })
        : undefined,
    rounded: (number) => (hasPlaces ? format(places, number).replace('%', '') : undefined),
  }
}
