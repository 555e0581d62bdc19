export type Variables = Record<string, string | number>

/** All interface text passes through here. The English text is its own key; `{name}` is filled in. */
export function t(text: string, variables: Variables = {}): string {
  return text.replace(/\{(\w+)\}/g, (placeholder, name: string) => {
    const value = variables[name]
    return typeof value === 'number' ? value.toLocaleString() : (value ?? placeholder)
  })
}

/** A label inside a sentence: "Add project", but "Add API key". */
export function inSentence(label: string): string {
  return /^\p{Lu}\p{Ll}/u.test(label) ? label.charAt(0).toLowerCase() + label.slice(1) : label
}

export function counted(count: number, names: { label: string; pluralLabel: string }): string {
  return t('{count} {things}', {
    count,
    things: inSentence(count === 1 ? names.label : names.pluralLabel),
  })
}
