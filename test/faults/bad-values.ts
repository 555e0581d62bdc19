import type { Chance } from './chance.js'

const TEXTS = [
  ...[
    '',
    ' ',
    '\0',
    'a\0b',
    '\ud800',
    '😀',
    '\r\nX: y',
    "'",
    '"',
    '\\',
    '%',
    '_',
    '%00',
    '<b>',
    '$1',
  ],
  ...['__proto__', 'constructor', 'toString', '.', '..', '|', '~~', ',', '1,2', 'a.b', 'ß İ ǆ'],
  ...['0', '-1', '1', '2', '1.5', '-0', '1e3', '1e400', 'NaN', 'Infinity', '0x10', '٣', '1 000'],
  ...['2147483647', '2147483648', '-2147483649', '9223372036854775807', '9223372036854775808'],
  ...['9'.repeat(20) + '.99', '9'.repeat(400), '0.' + '0'.repeat(400) + '1', 'x'.repeat(3000)],
  ...['0000-01-01', '0001-01-01', '9999-12-31', '2026-02-30', '2024-02-29', '+275760-09-13'],
  ...[
    '0001-01-01T00:00:00+14:00',
    '9999-12-31T23:59:59-12:00',
    '2026-03-29T02:30',
    '24:00',
    '23:59:60',
  ],
  ...['today', 'today+99999999', 'today-999999', 'infinity', 'epoch', 'Europe/Nowhere', 'UTC+3'],
  ...[
    'true',
    'false',
    'null',
    '[]',
    '{}',
    '[1,[2]]',
    '{"a":"\\u0000"}',
    '"\\ud800"',
    '[null]',
    '{',
  ],
  ...['a@example.org', 'a@', '#12', 'EUR', 'XXX', 'data:image/png;base64,AAAA', 'data:,'],
]
const OTHERS = [
  ...[null, true, false, 0, -1, 1, 2, 0.5, 2 ** 31, 2 ** 53, -1e308, 5e-324],
  ...[[], [[]], [null], [1, 1], ['a', {}], [{ _id: {} }], [{ _id: '1', _delete: 'x' }], {}],
  ...[
    { toString: 1, valueOf: 1 },
    { length: 1e9 },
    { set: 1 },
    { gt: 5 },
    { filters: { id: 1 }, q: 1 },
  ],
]

export const badText = ({ pick }: Chance) => pick(TEXTS)

export function badValue(chance: Chance): unknown {
  if (chance.oneIn(12)) return [badValue(chance), badValue(chance)]
  if (chance.oneIn(12)) return { [badText(chance)]: badValue(chance) }
  return chance.oneIn(3) ? chance.pick(OTHERS) : badText(chance)
}

export function badSegment(chance: Chance) {
  const text = chance.oneIn(10) ? chance.pick(['%', '%ff', '%c0%80']) : escaped(badText(chance))
  return /^\.*$/.test(text) ? '-' : text
}

const escaped = (text: string) => encodeURIComponent(Buffer.from(text).toString())

/** The values as JSON or as a form, or now and then as something that is neither. */
export function badBody(chance: Chance, values: Record<string, unknown>, isForm = chance.oneIn(6)) {
  const as = (type: string, body: string) => ({ headers: { 'content-type': type }, body })
  if (chance.oneIn(20)) {
    const types = [
      'application/json',
      'application/json; charset=x',
      'multipart/form-data',
      'text/csv',
    ]
    return as(chance.pick([...types, 'multipart/form-data; boundary=x', ';']), badText(chance))
  }
  if (!isForm) return as('application/json', JSON.stringify(values))
  const body = chance.oneIn(2) ? new URLSearchParams() : new FormData()
  for (const [name, value] of Object.entries(values)) {
    for (const item of [value].flat()) body.append(name, textOf(item))
  }
  if (body instanceof FormData && chance.oneIn(3))
    body.append('picture', new Blob([badText(chance)]))
  return { body }
}

export const textOf = (value: unknown) =>
  typeof value === 'string' ? value : (JSON.stringify(value) ?? '')

/** Mostly good values, so that the bad ones get past the first check. */
export function spoiled(chance: Chance, good: Record<string, unknown>, names: string[]) {
  const values = Object.assign(Object.create(null), good) as Record<string, unknown>
  for (let count = chance.pick([1, 1, 1, 2, 4]); count > 0; count -= 1) {
    const own = Object.keys(good)
    const name = chance.oneIn(20)
      ? badText(chance)
      : chance.pick(own.length > 0 && chance.oneIn(2) ? own : names)
    values[name] = badValue(chance)
  }
  return values
}

export function queryOf(values: Record<string, unknown>) {
  const pairs = Object.entries(values).flatMap(([name, value]) =>
    [value].flat().map((item) => [name, textOf(item)]),
  )
  return `?${new URLSearchParams(pairs)}`
}
