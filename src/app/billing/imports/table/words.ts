// Words that spare staff a question. Nothing rests on these lists being complete: a word or a
// heading that is not here is asked about.

/** `void` is money that has not moved: it is pending, or it failed. */
export type Meaning = 'in' | 'out' | 'booked' | 'void'

const MEANINGS = byWord<Meaning>({
  in: 'credit, credited, CRDT, deposit, incoming, money in, paid in, Haben, Gutschrift, Eingang, abono, ingreso, crédito, accredito, entrata, kredit',
  out: 'debit, debited, DBIT, debet, withdrawal, outgoing, money out, paid out, refund, refunded, returned, reversed, reversal, reverted, chargeback, Soll, Belastung, Ausgang, Rücklastschrift, Storno, cargo, débito, devolución, addebito, uscita',
  booked:
    'completed, booked, posted, cleared, settled, succeeded, successful, gebucht, abgeschlossen, completado, contabilizado, comptabilisé, geboekt',
  void: 'pending, failed, declined, cancelled, canceled, denied, rejected, vorgemerkt, ausstehend, fehlgeschlagen, pendiente, rechazado, en attente',
})

/** "C" may also be "cancelled", so these count only beside an amount or under a heading for the direction. */
const MARKS = byWord<Meaning>({ in: 'C, CR, H, in, bij', out: 'D, DR, DB, S, out, af' })
const SIGNS = new Map<string, Meaning>([
  ['+', 'in'],
  ['-', 'out'],
  ['−', 'out'],
  ['–', 'out'],
])

/** The first of two headings for the same thing is used. */
export const HEADINGS = {
  date: 'date, booking date, posting date, post date, posted, posted date, date posted, transaction date, trans date, paid on, payment date, completed date, date completed, Buchungstag, Buchungsdatum, Buchung, Datum, fecha, fecha operación, date opération, date de comptabilisation, boekdatum, data, value date, Valuta, Valutadatum, Wertstellung, fecha valor, date de valeur, date valeur, rentedatum, data valuta, entry date, effective date, settlement date, processed date, started date',
  amount:
    'amount, transaction amount, gross, credit, credits, credit amount, amount credit, amount in, paid in, money in, funds in, deposit, deposits, Betrag, Umsatz, Haben, Gutschrift, Eingang, importe, abono, montant, bedrag, importo',
  debit:
    'debit, debits, debit amount, amount debit, amount out, paid out, money out, funds out, withdrawal, withdrawals, debet, Soll, Belastung, Ausgang, cargo',
  direction:
    'direction, debit or credit, debit/credit, credit/debit, D/C, C/D, DR/CR, CR/DR, in/out, sign, Soll/Haben, S/H, Soll/Haben-Kennzeichen, Af Bij, debet/credit, sens',
  status:
    'status, state, transaction status, payment status, type, transaction type, Buchungstext, Umsatzart, Typ, estado, tipo, statut, état, stato, mutatiesoort',
  currency: 'currency, currency code, ccy, Währung, Waehrung, moneda, divisa, devise, valuta, munt',
  reference:
    'reference, ref, payment reference, invoice, invoice number, remittance information, purpose, memo, message, Verwendungszweck, concepto, referencia, mededelingen, communication, causale',
  description:
    'description, transaction description, details, transaction details, narrative, particulars, text, Beschreibung, descripción, libellé, omschrijving, descrizione',
  payer:
    'payer, payer name, name, from, sender, counterparty, counterparty name, payee, member, Auftraggeber, Auftraggeber/Empfänger, Beguenstigter/Zahlungspflichtiger, ordenante, nombre, nom, naam, Naam / Omschrijving',
  unused:
    'balance, running balance, account balance, Saldo, Kontostand, solde, account, account number, account name, sort code, IBAN, BIC, Konto, Kontonummer, rekening, tegenrekening, cuenta, time, time zone, email',
}

export type Role = keyof typeof HEADINGS

const ROLES = Object.entries(HEADINGS).map(([role, list]) => ({
  role: role as Role,
  headings: listOf(list).map(plain),
}))

export function listOf(list: string): string[] {
  return list.split(', ')
}

export function plain(text: string): string {
  return text
    .slice(0, 200)
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\d]/gu, '')
}

/** A lower rank is a better heading for the role. */
export function rolesOf(heading: string): { role: Role; rank: number }[] {
  return ROLES.map(({ role, headings }) => ({
    role,
    rank: headings.indexOf(plain(heading)),
  })).filter(({ rank }) => rank >= 0)
}

export function meaningOf(text: string): Meaning | undefined {
  return /[?!¬✗✘❌]/u.test(text) ? undefined : MEANINGS.get(plain(text))
}

export function markOf(text: string): Meaning | undefined {
  return SIGNS.get(text) ?? MARKS.get(plain(text)) ?? meaningOf(text)
}

function byWord<Value extends string>(lists: Partial<Record<Value, string>>): Map<string, Value> {
  const entries = Object.entries(lists) as [Value, string][]
  return new Map(
    entries.flatMap(([value, list]) => listOf(list).map((word) => [plain(word), value])),
  )
}
