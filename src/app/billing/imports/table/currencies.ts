// Codes, signs and names of currencies, as the runtime's locale data has them.

const CODES = new Set([...Intl.supportedValuesOf('currency'), 'VED'])
const LANGUAGES = ['en', 'de', 'es', 'fr', 'it', 'nl', 'pt', 'pl']
const LOCAL_SIGNS = { fr: 'CHF', sfr: 'CHF', us$: 'USD', euros: 'EUR', 円: 'JPY', 元: 'CNY' }
const WORD = /[\p{L}\p{Sc}]+/gu

let bySign: Map<string, string[]> | undefined

/** The currencies that all of this text can stand for: one for "EUR" or "€", and many for "$". */
export function currenciesOf(text: string): string[] {
  const bare = text.slice(0, 60).normalize('NFKC').trim().replace(/\.$/, '')
  if (CODES.has(bare.toUpperCase())) return [bare.toUpperCase()]
  bySign ??= signsAndNames()
  return bySign.get(bare.toLowerCase()) ?? []
}

/** The words for a currency in a heading or a title: a code in capitals, a sign, or all that is in brackets. */
export function currencyWordsIn(text: string): string[] {
  const start = text.slice(0, 500)
  const words = (start.match(WORD) ?? []).flatMap((word) => {
    if (CODES.has(word) || /^euros?$/i.test(word)) return [word]
    return /^\p{Lu}{0,2}\p{Sc}$/u.exec(word) ?? word.match(/\p{Sc}/gu) ?? []
  })
  const phrases = [/[([]([^()[\]]+)[)\]]/.exec(start)?.[1] ?? '', start.length > 3 ? start : '']
  return [...new Set([...words, ...phrases.filter((phrase) => currenciesOf(phrase).length > 0)])]
}

function signsAndNames(): Map<string, string[]> {
  const found = new Map(Object.entries(LOCAL_SIGNS).map(([sign, code]) => [sign, [code]]))
  const names = LANGUAGES.map((language) => new Intl.DisplayNames(language, { type: 'currency' }))
  for (const currency of CODES) {
    const signs = (['symbol', 'narrowSymbol'] as const).map(
      (currencyDisplay) =>
        new Intl.NumberFormat('en', { style: 'currency', currency, currencyDisplay })
          .formatToParts(1)
          .find(({ type }) => type === 'currency')?.value,
    )
    for (const word of [...signs, ...names.map((each) => each.of(currency))]) {
      const key = word?.normalize('NFKC').toLowerCase() ?? ''
      found.set(key, [...new Set([...(found.get(key) ?? []), currency])])
    }
  }
  // Other pounds write it too, but a bank that means one of them says so.
  return found.set('£', ['GBP'])
}
