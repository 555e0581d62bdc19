import fc from 'fast-check'

export const DAYS = 100
const FIRST_DAY = Date.UTC(2024, 0, 15)

export const dayOf = (index: number) =>
  new Date(FIRST_DAY + index * 86_400_000).toISOString().slice(0, 10)

const sometimes = <T>(arbitrary: fc.Arbitrary<T>) =>
  fc.option(arbitrary, { freq: 2, nil: undefined })
const between = (min: number, max: number) => fc.integer({ min, max })
const shift = fc.oneof(fc.constant(0), between(-35, 20))

const plan = fc.record({
  interval: fc.constantFrom('DAY', 'WEEK', 'MONTH', 'MONTH', 'MONTH', 'YEAR'),
  intervalCount: fc.constantFrom(1, 1, 1, 2, 3, 10),
  price: between(0, 99_999).map((thousandths) => (thousandths / 1000).toFixed(3)),
  taxPercent: fc.constantFrom('0', '5', '7.7', '19', '25.5'),
  trialDays: fc.constantFrom(0, 0, 7, 30),
})

const event = fc.record({
  on: between(0, DAYS - 1),
  shift,
  what: fc.oneof(
    {
      weight: 3,
      arbitrary: fc.record({ kind: fc.constant('pause'), length: sometimes(between(1, 40)) }),
    },
    { weight: 3, arbitrary: fc.record({ kind: fc.constant('resume') }) },
    { weight: 3, arbitrary: fc.record({ kind: fc.constant('changePlan'), plan }) },
    { weight: 1, arbitrary: fc.record({ kind: fc.constantFrom('cancelOn', 'cancelAtPeriodEnd') }) },
    {
      weight: 2,
      arbitrary: fc.record({
        kind: fc.constant('pay'),
        amount: between(1, 150),
        isReversed: fc.boolean(),
      }),
    },
  ),
})

/** What happens to one membership. Days are counted from the first day of the test. */
export const history = fc.record({
  plan,
  currency: fc.constantFrom('EUR', 'JPY', 'KWD'),
  starts: fc.oneof(between(-40, 30), between(14, 16)),
  length: sometimes(between(0, 200)),
  paidElsewhere: fc.option(between(0, 60), { freq: 2, nil: 0 }),
  billingDay: sometimes(fc.oneof(between(1, 31), between(29, 31))),
  timeZone: fc.constantFrom(
    undefined,
    'Pacific/Kiritimati',
    'Pacific/Pago_Pago',
    'Europe/Berlin',
    'Asia/Kolkata',
  ),
  events: fc.array(event, { minLength: 1, maxLength: 8 }),
})

export type History = typeof history extends fc.Arbitrary<infer Value> ? Value : never
