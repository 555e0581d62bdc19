// Intl knows how people round a currency, such as HUF to whole forints. Billing goes by ISO 4217.
const NOT_TWO_DIGITS = {
  0: 'BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX UYI VND VUV XAF XOF XPF',
  3: 'BHD IQD JOD KWD LYD OMR TND',
  4: 'CLF UYW',
}
// Codes of ISO 4217 that Intl leaves out, in every release or in older ones.
const UNLISTED = 'BOV CHE CHW CLF COU MXV SLE USN UYI UYW VED XAD XCG ZWG'.split(' ')

const DIGITS = new Map(
  Object.entries(NOT_TWO_DIGITS).flatMap(([digits, codes]) =>
    codes.split(' ').map((code) => [code, Number(digits)] as const),
  ),
)

export const CURRENCIES: ReadonlySet<string> = new Set([
  ...Intl.supportedValuesOf('currency'),
  ...UNLISTED,
])

/** The decimal places that amounts are billed in. Nothing for a code that is not a currency's. */
export function currencyDigits(code: string): number | undefined {
  const upper = code.toUpperCase()
  return CURRENCIES.has(upper) ? (DIGITS.get(upper) ?? 2) : undefined
}
