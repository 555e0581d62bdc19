import { translateAnswer } from '../../translations/answers.js'
import { entryIn, lowered, PART, pluralForm } from '../../translations/catalogue.js'
import { sentenceTranslator } from '../../translations/sentences.js'
import { catalogue, language, locale } from './language.js'

type Variables = Record<string, string | number>

/** For a label or a sentence that the server wrote. */
export const serverText = catalogue
  ? sentenceTranslator(catalogue.server, locale)
  : (text: string): string => text

/** All interface text passes through here. The English text is its own key; `{name}` is filled in. */
export function t(text: string, variables: Variables = {}): string {
  const translation = (catalogue && entryIn(catalogue.screens, text)) ?? text
  return translation.replace(PART, (part, _star, name: string, forms: string) => {
    const value = variables[name]
    if (forms) return pluralForm(language, Number(value), forms.split('|').slice(1))
    return typeof value === 'number' ? value.toLocaleString(locale) : (value ?? part)
  })
}

export function translated<Answer>(answer: Answer): Answer {
  return catalogue ? translateAnswer(answer, serverText) : answer
}

export function inSentence(label: string): string {
  return lowered(label, language)
}

export function counted(count: number, names: { label: string; pluralLabel: string }): string {
  return `${count.toLocaleString(locale)} ${inSentence(count === 1 ? names.label : names.pluralLabel)}`
}

export function listed(items: string[], type: 'conjunction' | 'disjunction'): string {
  return new Intl.ListFormat(language, { type }).format(items)
}
