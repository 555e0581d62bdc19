import { createHash } from 'node:crypto'
import { sql, type Context, type ReviewQuestion } from '../../../index.js'

/** With the amount, what tells a line from others, whichever statement it is in. */
export interface Identity {
  paidOn: string
  payer: string
  text: string
}

/** A line whose direction, status and currency are known. Only such a line is booked without a person. */
export interface BankLine extends Identity {
  line: number
  /** Never negative. */
  amount: string
  direction: 'in' | 'out'
  /** `void` is pending or failed. */
  status: 'booked' | 'void'
  currency: string
  bankId?: string
  /** Other identities under which it may be in the books. */
  formerly?(): Identity[]
}

type Facts = 'amount' | 'direction' | 'status' | 'currency'

/** A line as far as its file makes it clear. */
export interface StatementLine extends Omit<BankLine, Facts>, Partial<Pick<BankLine, Facts>> {
  /** Why a fact is missing. */
  doubt?: string
  questions?: ReviewQuestion[]
}

/** `requestKey` is for the payment of a line that is not in the books yet. */
export type Standing = { isKnown: true } | { isKnown: false; requestKey: string }

export function isClear(line: StatementLine): line is BankLine {
  return !!(line.amount && line.direction && line.status && line.currency)
}

export function mayBringMoney({ amount, direction, status }: StatementLine): boolean {
  return Number(amount) > 0 && direction !== 'out' && status !== 'void'
}

export function lettersOf(text: string): string {
  return text
    .normalize('NFKD')
    .toUpperCase()
    .replace(/[^\p{L}\d]/gu, '')
}

/** It is stored with each payment, so it must stay the same for good. */
export function fingerprintOf({ paidOn, payer, text }: Identity, amount = ''): string {
  return `bank:${digest([paidOn, amount, lettersOf(payer), lettersOf(text)].join('|'))}`
}

function digest(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 32)
}

/**
 * Equal lines are told apart by the bank's id, or else counted: a statement with two of them is
 * two payments, and brings one more where one is in the books. Earlier lines have the first claim.
 */
export async function identify(
  context: Context,
  lines: StatementLine[],
): Promise<Map<StatementLine, Standing>> {
  const taken = await marksInBooks(context, lines)
  const unclaimed = new Map([...taken].map(([fingerprint, marks]) => [fingerprint, new Set(marks)]))
  const standings = new Map<StatementLine, Standing>()
  const idOf = ({ bankId }: StatementLine): string | undefined => bankId && `id-${digest(bankId)}`
  const byId = (fingerprint: string, id?: string): boolean => {
    if (id) unclaimed.get(fingerprint)?.delete(id)
    return !!id && !!taken.get(fingerprint)?.has(id)
  }
  const byCount = (fingerprint: string, id?: string): boolean => {
    const free = unclaimed.get(fingerprint) ?? new Set()
    for (const mark of free) if (!id || !mark.startsWith('id-')) return free.delete(mark)
    return false
  }
  for (const isFormer of taken.size > 0 ? [false, true] : []) {
    for (const claim of [byId, byCount]) {
      for (const line of lines) {
        if (standings.has(line) || (claim === byId && !line.bankId)) continue
        const identities = isFormer ? (line.formerly?.() ?? []) : [line]
        const isKnown = identities.some((each) =>
          claim(fingerprintOf(each, line.amount), idOf(line)),
        )
        if (isKnown) standings.set(line, { isKnown })
      }
    }
  }
  for (const line of lines.filter((each) => !standings.has(each))) {
    const fingerprint = fingerprintOf(line, line.amount)
    const used = taken.get(fingerprint) ?? new Set<string>()
    let count = used.size + 1
    while (used.has(String(count))) count++
    const mark = idOf(line) ?? String(count)
    standings.set(
      line,
      used.has(mark) ? { isKnown: true } : { isKnown: false, requestKey: `${fingerprint}:${mark}` },
    )
    if (mayBringMoney(line)) taken.set(fingerprint, used.add(mark))
  }
  return standings
}

async function marksInBooks(
  { db }: Context,
  lines: StatementLine[],
): Promise<Map<string, Set<string>>> {
  const days = lines
    .flatMap((line) => [line, ...(line.formerly?.() ?? [])])
    .map(({ paidOn }) => paidOn)
  const rows = await db.query<{ fingerprint: string; marks: string[] }>(sql`
    SELECT 'bank:' || split_part("requestKey", ':', 2) AS fingerprint,
      array_agg(split_part("requestKey", ':', 3)) AS marks
    FROM "Payment"
    WHERE "paidOn" = ANY (${[...new Set(days)]}::date[]) AND "requestKey" LIKE 'bank:%'
    GROUP BY 1`)
  return new Map(rows.map(({ fingerprint, marks }) => [fingerprint, new Set(marks)]))
}
