import { sql, type Context } from '../../../index.js'
import { lettersOf, type StatementLine } from './bank-lines.js'

export interface Candidate {
  id: number
  number: string
  sequence: string
  userId: number
  memberName: string
  currency: string
  balance: string
  /** All that its payer owes in this currency, if they pay for others. */
  householdOwes: string | null
}

export interface Leads {
  /** The invoices whose number the line gives, in its order. */
  named: Candidate[]
  /** Open invoices for exactly this amount, the likeliest first, or none if no member stands out. */
  alike: Candidate[]
  /** The open invoices of the household that the line names, if they add up to this amount. */
  household: Candidate[]
  /** The members who have a payment of this amount from about that day that came from no statement. */
  paidByHand: number[]
}

const DAYS_APART = 7
const COLUMNS = sql`id, number, billing_sequence(number)::text AS sequence, "userId", "memberName",
  currency, trim_scale(balance) AS balance, (
    SELECT trim_scale(amount) FROM "MemberBalance" b
    WHERE b."userId" = i."userId" AND b.currency = i.currency
      AND EXISTS (SELECT FROM "User" WHERE "payerId" = i."userId")
  ) AS "householdOwes"`

/** Four statements for any number of lines. */
export async function findLeads(
  { db }: Context,
  lines: StatementLine[],
): Promise<(line: StatementLine) => Leads> {
  const amounts = [...new Set(lines.map(({ amount }) => amount))]
  const days = lines.map(({ paidOn }) => paidOn).sort()
  const numbered = await db.query<Candidate>(sql`
    SELECT ${COLUMNS} FROM "Invoice" i
    WHERE billing_sequence(number) = ANY (${lines.flatMap(sequencesIn)}::bigint[]) AND total >= 0`)
  const open = await db.query<Candidate>(sql`
    SELECT ${COLUMNS} FROM "Invoice" i WHERE balance = ANY (${amounts}::numeric[]) ORDER BY "dueOn", id`)
  const ofHouseholds = await db.query<Candidate>(sql`
    SELECT ${COLUMNS} FROM "Invoice" i WHERE balance > 0 AND "userId" IN (
      SELECT "userId" FROM "MemberBalance" JOIN "User" ON "payerId" = "userId" WHERE amount = ANY (${amounts}::numeric[])
    ) ORDER BY "dueOn", id`)
  const byHand = await db.query<{ userId: number; amount: string; paidOn: string }>(sql`
    SELECT "userId", trim_scale(amount) AS amount, "paidOn" FROM "Payment"
    WHERE "paidOn" BETWEEN ${days[0]}::date - ${DAYS_APART}::int AND ${days.at(-1)}::date + ${DAYS_APART}::int
      AND "reversedOn" IS NULL AND coalesce("requestKey", '') NOT LIKE 'bank:%'`)
  const bySequence = grouped(numbered, ({ sequence }) => sequence)
  const byAmount = grouped(open, ({ balance }) => balance)
  const byName = grouped(open, ({ balance, memberName }) => `${balance} ${nameOf(memberName)}`)
  const byDebt = grouped(ofHouseholds, (each) => `${each.householdOwes} ${nameOf(each.memberName)}`)
  const byMember = grouped(ofHouseholds, ({ userId, currency }) => `${userId} ${currency}`)
  const paid = grouped(byHand, ({ amount }) => amount)
  return (line) => {
    const { amount = '', payer, text, paidOn } = line
    const mentioned = sequencesIn(line).flatMap((sequence) => bySequence(sequence))
    const ofPayer = byName(`${amount} ${nameOf(payer || text)}`)
    const only = byAmount(amount).length === 1 ? byAmount(amount) : []
    const isNear = (day: string): boolean =>
      Math.abs(Date.parse(day) - Date.parse(paidOn)) <= DAYS_APART * 86_400_000
    const named = mentioned.filter(({ number }) => isNamedIn(text, number))
    const ofHousehold =
      named.length > 0
        ? named.find(({ householdOwes }) => householdOwes === amount)
        : byDebt(`${amount} ${nameOf(payer || text)}`)[0]
    return {
      named,
      alike: [...ofPayer, ...mentioned.filter(({ balance }) => balance === amount), ...only],
      household: byMember(`${ofHousehold?.userId} ${ofHousehold?.currency}`),
      paidByHand: paid(amount).flatMap((each) => (isNear(each.paidOn) ? [each.userId] : [])),
    }
  }
}

/** Banks break long lines anywhere, so digits are also read with the spaces taken out. */
function sequencesIn({ text }: StatementLine): string[] {
  const runs = `${text} ${text.replaceAll(' ', '')}`.match(/\d+/g) ?? []
  return [...new Set(runs.map((run) => String(BigInt(run.slice(-18)))))].slice(0, 50)
}

/** "INV-0000041" is named by "inv 0000041" and "INV41", but not by "41" or "INV-410". */
function isNamedIn(text: string, number: string): boolean {
  const [, start = '', digits = ''] = /^(.*?)0*([1-9]\d*)$/.exec(number) ?? []
  const spaced = (part: string): string => [...lettersOf(part)].join('[^\\p{L}\\d]?')
  const whole = `(?<!\\d)${spaced(number)}(?!\\d)`
  const short = `${spaced(start)}[^\\p{L}\\d]{0,3}0*${digits}(?!\\d|[.,/-]\\d)`
  return new RegExp(/\p{L}/u.test(start) ? `${whole}|${short}` : whole, 'iu').test(text)
}

/** "Silva, Ana" is "ANA SILVA". */
export function nameOf(text: string): string {
  return text
    .split(/[\s,]+/)
    .map(lettersOf)
    .sort()
    .join('')
}

function grouped<Item>(items: Item[], keyOf: (item: Item) => string): (key: string) => Item[] {
  const groups = new Map<string, Item[]>()
  for (const item of items) {
    const group = groups.get(keyOf(item))
    if (group) group.push(item)
    else groups.set(keyOf(item), [item])
  }
  return (key) => groups.get(key) ?? []
}
