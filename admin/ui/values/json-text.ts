import { t } from '../base/translate.js'

const TOKENS = /"(?:[^"\\]|\\.)*"|\{\s*\}|\[\s*\]|[{}[\],:]|[^\s{}[\],:"]+/g

/** Lays Json out token by token. Parsing it would round long numbers and reorder numeric keys. */
export function indentJson(text: string): string {
  if (jsonFault(text)) return text
  let depth = 0
  const newLine = (step: number): string => `\n${'  '.repeat((depth += step))}`
  const pieces = (text.match(TOKENS) ?? []).map((token) => {
    if (token === '{' || token === '[') return token + newLine(1)
    if (token === '}' || token === ']') return newLine(-1) + token
    if (token === ',') return token + newLine(0)
    return token === ':' ? ': ' : token
  })
  return pieces.join('')
}

export function jsonFault(text: string): string | undefined {
  try {
    JSON.parse(text)
    return undefined
  } catch (error) {
    return t('This is not valid JSON: {reason}', { reason: (error as Error).message })
  }
}
