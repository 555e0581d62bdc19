import type { Findings } from '../../../src/reading/lists/search-all.js'
import type { ModelView } from '../../protocol/protocol.js'
import { offers } from '../actions/extras.js'
import { listPath, modelPath, recordPath } from '../base/paths.js'
import { findModel, state } from '../base/state.js'
import { inSentence, t } from '../base/translate.js'
import { givenPages } from '../navigation/given-pages.js'
import { screens } from '../navigation/screens.js'

export interface Destination {
  label: string
  to: string
  isAside?: boolean
}

interface Group {
  label: string
  destinations: Destination[]
}

const MOST_PAGES = 6

/** With no text, every page but the forms and those of hidden areas. */
export function pagesFor(text: string): Group {
  const isListed = ({ name }: ModelView): boolean =>
    text !== '' || state.areas.some(({ models }) => models.includes(name))
  const pages = [
    { label: t('Home'), to: '/' },
    ...screens.flatMap(({ path, link }) => (link ? [{ label: link.label, to: path }] : [])),
    ...givenPages,
    ...state.models
      .filter((model) => offers(model, 'list') && isListed(model))
      .map(({ name, label, pluralLabel, single }) => ({
        label: single ? label : pluralLabel,
        to: listPath(name),
        also: label,
      })),
  ]
  if (text === '') return { label: t('Pages'), destinations: pages }
  const forms = state.models
    .filter(({ can, single }) => can.create && !single)
    .map(({ name, label }) => ({
      label: t('New {thing}', { thing: inSentence(label) }),
      to: modelPath(name, 'new'),
    }))
  const words = wordsOf(text)
  const matches = (page: Destination & { also?: string }): boolean => {
    const own = wordsOf(`${page.label} ${page.also ?? ''}`)
    return (
      words.length > 0 && words.every((word) => own.some((candidate) => candidate.startsWith(word)))
    )
  }
  const begins = ({ label }: Destination): number => +wordsOf(label).join().startsWith(words.join())
  const found = [pages, forms].flatMap((some: Destination[]) =>
    some
      .filter(matches)
      .sort((one, other) => begins(other) - begins(one) || one.label.length - other.label.length),
  )
  return { label: t('Pages'), destinations: found.slice(0, MOST_PAGES) }
}

function wordsOf(text: string): string[] {
  return (
    text
      .normalize('NFD')
      .replace(/\p{M}/gu, '')
      .toLowerCase()
      .match(/[\p{L}\d]+/gu) ?? []
  )
}

/** The model with the closest title first, and otherwise in the sidebar's order. */
export function recordsFor(text: string, findings: Findings[]): Group[] {
  const order = state.areas.flatMap(({ models }) => models)
  const best = ({ records }: Findings): number => records[0]?.closeness ?? -1
  const sorted = findings.toSorted(
    (one, other) =>
      best(other) - best(one) || order.indexOf(one.model) - order.indexOf(other.model),
  )
  return sorted.map(({ model, records, hasMore, isTooSlow }) => {
    const label = findModel(model)?.pluralLabel ?? model
    const things = inSentence(label)
    const rest = {
      label: isTooSlow
        ? t('Too slow to search here. Search the list of {things}', { things })
        : t('All matching {things}', { things }),
      to: listPath(model, { q: text }),
      isAside: true,
    }
    const own = records.map(({ id, title }) => ({ label: title, to: recordPath(model, id) }))
    return { label, destinations: hasMore ? [...own, rest] : own }
  })
}
