import { currencyDigits, Refusal, sql, type Context, type Money } from '../../../index.js'
import { currentLocale } from '../../speech/speech.js'

/** For sentences. The amount stays text, so no digit is lost. */
export function formatMoney({ amount, currency }: Money): string {
  const style: Intl.NumberFormatOptions = {
    style: 'currency',
    currency,
    minimumFractionDigits: currencyDigits(currency),
    maximumFractionDigits: 4,
  }
  return new Intl.NumberFormat(currentLocale(), style).format(amount as Intl.StringNumericLiteral)
}

/** Refuses, beside the field `amount`, what is not a positive sum in the currency's digits. */
export async function checkAmount({ db }: Context, { amount, currency }: Money): Promise<void> {
  const [, whole, fraction = ''] = /^0*(\d+?)(?:\.(\d*?)0*)?$/.exec(amount) ?? []
  if (whole === undefined || (whole === '0' && fraction === '')) {
    throw Refusal.ofFields({ amount: 'Enter an amount above zero.' })
  }
  if (whole.length > 18) throw Refusal.ofFields({ amount: 'This amount is too large.' })
  const [allowed] = await db.query<{ digits: number }>(
    sql`SELECT billing_digits(${currency}) AS digits`,
  )
  if (allowed && fraction.length > allowed.digits) {
    throw Refusal.ofFields({
      amount: `An amount in ${currency} has ${allowed.digits || 'no'} decimal places.`,
    })
  }
}

export function checkCurrency(code: string): void {
  if (currencyDigits(code) !== undefined) return
  throw Refusal.ofFields({ currency: 'Enter a three-letter currency code, such as EUR or USD.' })
}
