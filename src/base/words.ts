import pluralize from 'pluralize'

const ACRONYMS = new Set(['id', 'url', 'api', 'ip', 'pdf', 'iso', 'uuid', 'json', 'html', 'vat'])

/** `nextBillingOn`, `next_billing_on` and `NEXT_BILLING_ON` all read "Next billing on". */
export function humanize(name: string): string {
  const words = name
    .replace(/(\p{Ll}|\d)(\p{Lu})/gu, '$1 $2')
    .replace(/(\p{Lu})(\p{Lu}\p{Ll})/gu, '$1 $2')
    .toLowerCase()
    .split(/[\s_-]+/)
    .filter(Boolean)
    .map((word) => (ACRONYMS.has(word) ? word.toUpperCase() : word))
    .join(' ')
  return words.charAt(0).toUpperCase() + words.slice(1) || name
}

/** A label as it stands inside a sentence. */
export function inSentence(label: string): string {
  return /^\p{Lu}\p{Lu}/u.test(label) ? label : label.charAt(0).toLowerCase() + label.slice(1)
}

export function plural(noun: string): string {
  return pluralize(noun)
}

/** "1 invoice", "1,200 invoices". */
export function counted(count: number, noun: string, nouns: string = plural(noun)): string {
  return `${count.toLocaleString('en')} ${count === 1 ? noun : nouns}`
}

export function recordsInWords(
  { label, pluralLabel }: { label: string; pluralLabel: string },
  count: number,
): string {
  return counted(count, inSentence(label), inSentence(pluralLabel))
}

export function listed(
  items: string[],
  type: 'conjunction' | 'disjunction' = 'conjunction',
): string {
  return new Intl.ListFormat('en-GB', { type }).format(items)
}
