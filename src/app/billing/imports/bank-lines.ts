import { createHash } from 'node:crypto'
import { sql, type Context, type Values } from '../../../index.js'

export interface BankLine {
  line: number
  paidOn: string
  /** Money that went out is negative. Absent where the line has no amount. */
  amount?: string
  currency?: string
  payer: string
  text: string
  /** The same for equal lines, whichever statement they are in. */
  fingerprint: string
  bankId?: string
  requestKey?: string
  /** A payment for this line is in the books. */
  isKnown?: boolean
}

const OUTGOING = /^(d|dr|db|dbit|debit|s|soll|af)$/i

export function bankLine({ line, values }: { line: number; values: Values }): BankLine {
  const text = (name: string): string =>
    String(values[name] ?? '')
      .replace(/\s+/g, ' ')
      .trim()
  const amount = signedAmount(text('amount'), text('debit'), text('direction'))
  const words = [text('reference'), text('description')].filter(Boolean).join(' ')
  const parts = [values.date, amount, lettersOf(text('payer')), lettersOf(words)]
  return {
    line,
    paidOn: text('date'),
    amount: amount || undefined,
    currency: text('currency').toUpperCase() || undefined,
    payer: text('payer'),
    text: words,
    fingerprint: `bank:${digest(parts.join('|'))}`,
    bankId: text('id') ? `id-${digest(text('id'))}` : undefined,
  }
}

/** Banks mark money that goes out by its sign, by a column of its own, or by a letter. */
function signedAmount(amount: string, debit: string, direction: string): string {
  const isDebit = Number(amount) === 0 && Number(debit) !== 0
  const figure = isDebit ? debit : amount
  return figure && (isDebit || OUTGOING.test(direction)) ? `-${figure.replace('-', '')}` : figure
}

export function lettersOf(text: string): string {
  return text
    .normalize('NFKD')
    .toUpperCase()
    .replace(/[^\p{L}\d]/gu, '')
}

function digest(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 32)
}

/**
 * Equal lines are told apart by the bank's id, or else counted: a statement with two of them is
 * two payments, and brings one more where one is in the books. Sets each line's `isKnown`, and
 * the `requestKey` of those that are new.
 */
export async function identify({ db }: Context, lines: BankLine[]): Promise<void> {
  const rows = await db.query<{ fingerprint: string; marks: string[] }>(sql`
    SELECT 'bank:' || split_part("requestKey", ':', 2) AS fingerprint,
      array_agg(split_part("requestKey", ':', 3)) AS marks
    FROM "Payment"
    WHERE "paidOn" = ANY (${[...new Set(lines.map(({ paidOn }) => paidOn))]}::date[])
      AND "requestKey" LIKE 'bank:%'
    GROUP BY 1`)
  const taken = new Map(rows.map(({ fingerprint, marks }) => [fingerprint, new Set(marks)]))
  const unclaimed = new Map(rows.map(({ fingerprint, marks }) => [fingerprint, new Set(marks)]))
  for (const line of lines) {
    line.isKnown = line.bankId !== undefined && taken.get(line.fingerprint)?.has(line.bankId)
    if (line.isKnown) unclaimed.get(line.fingerprint)?.delete(line.bankId ?? '')
  }
  for (const line of lines.filter(({ isKnown }) => !isKnown)) {
    const { fingerprint, bankId } = line
    const [used, free] = [taken.get(fingerprint) ?? new Set<string>(), unclaimed.get(fingerprint)]
    const earlier = [...(free ?? [])].find((mark) => !bankId || !mark.startsWith('id-'))
    line.isKnown = bankId !== undefined && used.has(bankId)
    line.isKnown ||= earlier !== undefined && free?.delete(earlier)
    if (line.isKnown) continue
    let count = used.size + 1
    while (used.has(String(count))) count++
    const mark = bankId ?? String(count)
    taken.set(fingerprint, used.add(mark))
    line.requestKey = `${fingerprint}:${mark}`
  }
}
