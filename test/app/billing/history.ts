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

const amount = between(0, 60).map(String)

const season = fc.record({
  rhythm: fc.constantFrom(['MONTH', 1], ['MONTH', 2], ['MONTH', 3], ['YEAR', 1]),
  renewalMonth: between(1, 4),
  renewalDay: fc.oneof(between(1, 31), fc.constantFrom(1, 31)),
  firstPeriod: fc.constantFrom('PRORATED', 'FULL', 'FREE'),
})

const clubTerms = fc.record({
  season: sometimes(season),
  taxIncluded: fc.boolean(),
  joiningFee: sometimes(amount),
  prices: fc.uniqueArray(fc.record({ on: between(-20, DAYS), price: amount }), {
    selector: ({ on }) => on,
    maxLength: 3,
  }),
})

const discount = fc.record({
  off: fc.oneof(
    fc.record({ percent: fc.constantFrom('10', '12.5', '33.3333', '50', '99', '100') }),
    fc.record({ amount }),
  ),
  periods: sometimes(between(1, 4)),
  from: sometimes(between(0, 60)),
})

/** What a club adds to a history: terms for each of its plans in turn, discounts and a payer. */
export const extras = fc.record({
  terms: fc.array(clubTerms, { minLength: 3, maxLength: 3 }),
  discounts: fc.array(discount, { maxLength: 3 }),
  hasPayer: fc.boolean(),
  /** The day on which the member says that they leave, and how many days later. */
  leavesKeepingFee: sometimes(fc.record({ on: between(20, DAYS - 1), shift: between(-35, 45) })),
})

export type Extras = typeof extras extends fc.Arbitrary<infer Value> ? Value : never
