import fc from 'fast-check'
import { expect, test } from 'vitest'
import { plainDecimal } from '../../src/values/numbers.js'
import { useShapes } from './support.js'

const { t, staff } = useShapes({ settings: { timeZone: 'America/New_York' } })
const TABLE = '"every thing"'

const text = fc.string({ unit: 'binary', maxLength: 12 }).filter((value) => !value.includes('\0'))
const day = fc.date({
  min: new Date('0001-01-02Z'),
  max: new Date('9999-12-30Z'),
  noInvalidDate: true,
})
const digits = (minLength: number, maxLength: number) =>
  fc.string({ unit: fc.constantFrom(...'0123456789'), minLength, maxLength })
const decimal = (before: number, after: number) =>
  fc
    .tuple(fc.constantFrom('', '-'), digits(1, before), digits(0, after))
    .map(([sign, a, b]) => plainDecimal(`${sign}${a}.${b}`)!)
const instant = fc
  .tuple(day, fc.constantFrom('', '001', '987'))
  .map(([at, micros]) => at.toISOString().replace('Z', `${micros}Z`))
const date = day.map((at) => at.toISOString().slice(0, 10))
const time = fc
  .tuple(day, fc.constantFrom('', '.5', '.000001'))
  .map(([at, part]) => at.toISOString().slice(11, 19) + part)
const bigInt = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }).map(String)
const float = fc.double().map((value) => (Number.isFinite(value) ? value + 0 : String(value)))
const mood = fc.constantFrom('HAPPY', 'SO_SO')
// In the form that PostgreSQL prints.
const json = fc.constantFrom(
  'null',
  'true',
  '"12"',
  '""',
  '[]',
  '1.10',
  '{"a.b": {"0": [1, "1", false, null]}}',
  '{"n": 12345678901234567890.123456789}',
  '{"$type": "Decimal", "value": "1"}',
  '{"__proto__": 1}',
)
const scalars = {
  text,
  uuid: fc.uuid(),
  citext: text,
  int: fc.integer(),
  bigInt,
  float,
  mood,
  json,
  date,
  time,
  instant,
  short: fc
    .string({ unit: 'grapheme-composite', maxLength: 1 })
    .filter((value) => [...value].length <= 5),
  inet: fc.ipV4(),
  smallInt: fc.integer({ min: -32768, max: 32767 }),
  real: fc.constantFrom(0.1, -1.5, 3e38, 0),
  decimal: decimal(35, 30),
  price: decimal(8, 2),
  money: decimal(15, 2),
  boolean: fc.boolean(),
  timestamp: day.map((at) => at.toISOString()),
  zonedTime: time.map((value) => `${value}+05:30`),
  plainJson: fc.oneof(json, fc.constant('{ "b":1,\n "a":2 }')),
}
const lists = {
  texts: text,
  ints: fc.integer(),
  bigInts: bigInt,
  decimals: decimal(35, 30),
  floats: float,
  booleans: fc.boolean(),
  instants: instant,
  dates: date,
  jsons: json,
  moods: mood,
}
const everything = fc.record({
  ...Object.fromEntries(
    Object.entries(scalars).map(([name, value]) => [name, fc.option<unknown>(value)]),
  ),
  ...Object.fromEntries(
    Object.entries(lists).map(([name, item]) => [name, fc.array<unknown>(item, { maxLength: 3 })]),
  ),
})

function flattened(values: Record<string, unknown>) {
  return Object.fromEntries(
    Object.entries(values).flatMap(([name, value]) =>
      Array.isArray(value) && value.length > 0
        ? value.map((item, index) => [`${name}.${index}`, item])
        : [[name, value]],
    ),
  )
}

const stored = (id: string) =>
  t.rows(`SELECT xmin::text, t::text FROM ${TABLE} t WHERE id = $1`, [id])

test('every value comes back as it was given, and saving it again writes nothing', async () => {
  const property = fc.asyncProperty(everything, everything, async (first, second) => {
    const { id, params } = await staff.create('Everything', first)
    expect(params).toMatchObject(flattened(first))
    const { record } = await staff.edit('Everything', id, second)
    expect(record.errors).toEqual({})
    expect((await staff.show('Everything', id)).params).toMatchObject(flattened(second))
    const before = await stored(id)
    const asForm = Object.entries(record.params).map(([name, value]) => [
      name,
      value === null || Array.isArray(value) ? value : String(value),
    ])
    for (const body of [record.params, Object.fromEntries(asForm)]) {
      expect((await staff.edit('Everything', id, body)).record.errors).toEqual({})
    }
    expect(await stored(id)).toEqual(before)
  })
  await fc.assert(property, { seed: 4, numRuns: 40, endOnFailure: true })
})

test('what cannot be typed passes through a save untouched', async () => {
  const [{ id }] = (await t.rows(`
    INSERT INTO ${TABLE} ("updatedAt", date, "an instant", decimal, texts, ints, bytes)
    VALUES (now(), 'infinity', '0044-03-15 12:00Z BC', 'NaN', '{a,NULL}', NULL, '\\x00ff0102') RETURNING id::text`)) as [
    { id: string },
  ]
  const before = await stored(id)
  expect(
    (await staff.edit('Everything', id, (await staff.show('Everything', id)).params)).record.errors,
  ).toEqual({})
  expect(await stored(id)).toEqual(before)
})

test('NULL, empty text and zero differ, and a cleared number is NULL', async () => {
  const { id } = await staff.create('Everything', {
    text: 'a',
    short: 'b',
    int: 1,
    price: '1',
    boolean: true,
    json: 'null',
  })
  await staff.edit('Everything', id, {
    text: '',
    short: '__FORM_VALUE_NULL__',
    int: '',
    price: '0',
    boolean: '',
  })
  expect(
    await t.rows(
      `SELECT text, short, int, price, boolean, json::text FROM ${TABLE} WHERE id = $1`,
      [id],
    ),
  ).toEqual([{ text: '', short: null, int: null, price: '0.00', boolean: null, json: 'null' }])
})

test('a save writes only what changed, and advances @updatedAt', async () => {
  const { id } = await staff.create('Everything', { text: 'a', int: 1 })
  await t.rows(`UPDATE ${TABLE} SET "updatedAt" = '2000-01-01', int = 2 WHERE id = $1`, [id])
  const { params } = (await staff.edit('Everything', id, { text: 'b', updatedAt: '2000-01-01' }))
    .record
  expect(params).toMatchObject({ text: 'b', int: 2 })
  expect(String(params.updatedAt) > '2020').toBe(true)
})

test('a time with no offset is the organisation’s, and a date is nobody’s', async () => {
  const { params } = await staff.create('Everything', {
    instant: '2026-07-01 09:30',
    timestamp: '2026-01-01T00:00',
    date: '2026-01-01',
  })
  expect(params).toMatchObject({
    instant: '2026-07-01T13:30:00.000Z',
    timestamp: '2026-01-01T05:00:00.000Z',
    date: '2026-01-01',
  })
})

test('Json may be sent as a value, and an enum is stored under its mapped name', async () => {
  const { id } = await staff.create('Everything', { json: { 'a.b': [1, true] }, mood: 'SO_SO' })
  expect(await t.rows(`SELECT json, mood::text FROM ${TABLE} WHERE id = $1`, [id])).toEqual([
    { json: { 'a.b': [1, true] }, mood: 'so-so' },
  ])
})

test.each([
  ['int', '1.5', 'Enter a whole number.'],
  ['int', { increment: 1 }, 'one plain value'],
  ['smallInt', 32768, '-32,768 to 32,767'],
  ['bigInt', 2 ** 60, 'Send it as text'],
  ['price', '1.005', 'at most 2 digits after'],
  ['price', '123456789', 'at most 8 digits before'],
  ['real', '1e39', 'too large'],
  ['date', '2026-02-30', 'no day 2026-02-30'],
  ['instant', '2026-03-08 02:30', 'clocks go forward'],
  ['time', '25:00', 'HH:MM'],
  ['uuid', 'abc', 'UUID'],
  ['mood', 'so-so', 'HAPPY or SO_SO'],
  ['json', '{a: 1}', 'not valid JSON'],
  ['json', '"\\u0000"', 'cannot be stored'],
  ['text', 'a\0', 'cannot be stored'],
  ['ints', [1, ''], 'empty item'],
  ['bytes', 'not base64', 'base64'],
  ['inet', '1.2.3.4.5', 'network address'],
])('%s refuses %j beside the field', async (field, value, message) => {
  const { status, record } = await staff.post('Everything/actions/new', { [field]: value })
  expect([status, record.errors]).toEqual([
    200,
    { [field]: { message: expect.stringContaining(message) } },
  ])
})

test('a field with a default needs no value', async () => {
  const { id, params } = await staff.create('Defaults', { word: '' })
  expect(id).toMatch(/^c[a-z\d]{24}$/)
  expect(params).toMatchObject({
    word: 'hello',
    big: '9007199254740993',
    exact: '0.12345678901234567891',
    mood: 'SO_SO',
    json: '{"a": 1}',
    'list.1': 2,
  })
})
