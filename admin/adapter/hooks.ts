// Between a request as AdminJS's hooks have it, and as Duebook's actions take it.
import { isDeepStrictEqual } from 'node:util'
import { flat, locales, type ActionRequest, type NoticeMessage } from 'adminjs'
import { matching } from '../../src/reading/lists/list.js'
import type { Model } from '../../src/schema/catalog/model.js'
import type { Passed } from '../../src/writing/gate.js'
import type { Input } from '../../src/values/parse-changes.js'
import type { ActionCall } from '../answers/action.js'
import { askedSecrets, fieldNameOf, resourceIdOf, virtualNames } from '../options/placement.js'
import { wordsOf } from '../options/words.js'
import { inputOf } from '../requests/payload.js'
import { criteriaOf, type Query } from '../requests/query.js'
import type { Asker } from './access.js'
import { asRefusal } from './errors.js'
import { inputFromCode, seenByCode } from './given-values.js'
import { fieldsForCode } from './property.js'
import { rootOf } from './record.js'

/** AdminJS's messages are keys, with parts such as `{{count}}`. */
export function inWords(
  { admin, model }: Pick<Asker, 'admin'> & Partial<Asker>,
  key: string,
  parts: NoticeMessage['options'] = {},
): string {
  const stock = (locales.en?.messages as Record<string, unknown> | undefined)?.[key]
  const own = wordsOf(admin.options)('messages', key, model && resourceIdOf(model))
  const text = own ?? (typeof stock === 'string' ? stock : key)
  return text.replace(/\{\{\s*(\w+)\s*\}\}/g, (whole, name: string) => String(parts[name] ?? whole))
}

/** Runs a developer's code, whose errors of AdminJS's kinds are refusals. */
export async function theirs<Result>(
  asker: Pick<Asker, 'admin'> & Partial<Asker>,
  code: () => Result,
): Promise<Awaited<Result>> {
  try {
    return await code()
  } catch (error) {
    throw asRefusal(error, (key) => inWords(asker, key))
  }
}

/** Without what staff may not write. Else sending a hook's own value would pass for no change. */
export function forHooks(model: Model, payload: Input = {}): Input {
  const [known, asked] = [fieldsForCode(model), askedSecrets(model)]
  const isClosed = (name: string): boolean =>
    !asked.includes(name) &&
    (model.guarded?.has(name) || (known.has(name) && !model.fields.has(name)))
  return Object.fromEntries(
    Object.entries(payload).filter(([key]) => !isClosed(fieldNameOf(model, rootOf(key)))),
  )
}

/** What hooks have added to `sent`, or changed in it, may reach fields that staff cannot write. */
export function afterHooks(model: Model, sent: Input, payload: Input = {}): Passed {
  const isKept = (key: string): boolean => isDeepStrictEqual(payload[key], sent[key])
  const changed = Object.keys(payload)
    .filter((key) => !isKept(key))
    .map(rootOf)
  const partOf = (isChanged: boolean): Input =>
    Object.fromEntries(
      Object.entries(payload).filter(([key]) => changed.includes(rootOf(key)) === isChanged),
    )
  const byCode = inputFromCode(model, partOf(true))
  const input = Object.assign(inputOf(partOf(false)), byCode)
  for (const name of askedSecrets(model)) {
    if (input[name]) byCode[name] = input[name]
    else for (const part of [input, byCode]) Reflect.deleteProperty(part, name)
  }
  for (const name of virtualNames(model)) Reflect.deleteProperty(input, name)
  return { input, byCode }
}

/** A hook may leave filters nested, and filter by a field that staff cannot. */
export function queryAfterHooks(
  call: ActionCall,
  given: ActionRequest['query'] = {},
): Pick<ActionCall, 'query' | 'within'> {
  const { context, model } = call
  const pairs = Object.entries(given).flatMap(([key, value]: [string, unknown]) =>
    value?.constructor === Object
      ? Object.entries(flat.flatten({ [key]: value }) as object)
      : [[key, value] as const],
  )
  const [query, hidden]: [Query, Query] = [new URLSearchParams(), new URLSearchParams()]
  const isHidden = (key: string): boolean => {
    const name = /^filters\.(\w+)/.exec(key)?.[1] ?? ''
    return !model.fields.has(name) && fieldsForCode(model).has(name)
  }
  const asked = new Set(virtualNames(model).map((name) => `filters.${name}`))
  for (const [key, values] of pairs) {
    if (asked.has(key.replace(/~~.*/s, ''))) continue
    const texts = [values ?? []]
      .flat()
      .map((item) => (item instanceof Date ? item.toISOString() : String(item)))
    const isAdded = texts.join() !== call.query.getAll(key).join()
    for (const text of texts) (isAdded && isHidden(key) ? hidden : query).append(key, text)
  }
  const within =
    hidden.size > 0
      ? matching(context, seenByCode(model), criteriaOf({ query: hidden }))
      : undefined
  return { query, within }
}
