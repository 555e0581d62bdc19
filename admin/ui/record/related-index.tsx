import { useState, type ReactNode } from 'react'
import { useSearchParams } from 'react-router-dom'
import { MOST_COUNTED, type PagePartsAnswer } from '../../protocol/page-protocol.js'
import type { RecordView, RelatedView } from '../../protocol/protocol.js'
import { locale } from '../base/language.js'
import { t } from '../base/translate.js'
import { Button } from '../components/button.js'
import { Section } from '../components/page.js'
import { RelatedList } from './related-list.js'

const MOST_OPEN = 2

interface RelatedIndexProps {
  lists: RelatedView[]
  counts?: PagePartsAnswer['counts']
  record: RecordView
  editPath?: string
}

/** Counts, of which each opens its rows. A few lists, and those edited in place, are open anyway. */
export function RelatedIndex({ lists, counts, ...shared }: RelatedIndexProps): ReactNode {
  const [query, setQuery] = useSearchParams()
  const [showsEmpty, setShowsEmpty] = useState(false)
  const others = lists.filter(({ inlineFields }) => !inlineFields)
  const folded = others.length > MOST_OPEN ? others : []
  const chosen = folded.find(({ name }) => name === query.get('open'))
  const empty = folded.filter((list) => counts?.[list.name] === 0 && list !== chosen)
  const toggle = (list: RelatedView): void => {
    const rest = [...query].filter(([key]) => key !== 'open')
    const pairs = list === chosen ? rest : [...rest, ['open', list.name]]
    setQuery(new URLSearchParams(pairs), { replace: true, preventScrollReset: true })
  }
  const entry = (list: RelatedView): ReactNode => {
    const count = counts?.[list.name]
    return (
      <li key={list.name}>
        <button type="button" aria-expanded={list === chosen} onClick={() => toggle(list)}>
          <span title={list.label}>{list.label}</span>{' '}
          <span className="count">
            {count?.toLocaleString(locale)}
            {count === MOST_COUNTED && '+'}
          </span>
        </button>
      </li>
    )
  }
  const unfold = empty.length > 0 && (
    <Button kind="quiet" aria-expanded={showsEmpty} onClick={() => setShowsEmpty(!showsEmpty)}>
      {showsEmpty ? t('Hide the empty ones') : t('Show {count} empty', { count: empty.length })}
    </Button>
  )
  const listed = folded.filter((list) => showsEmpty || !empty.includes(list))
  return (
    <>
      {lists
        .filter((list) => !folded.includes(list))
        .map((related) => (
          <RelatedList key={related.name} {...shared} related={related} />
        ))}
      {counts && folded.length > 0 && (
        <Section title={t('Related records')} actions={unfold}>
          {listed.length > 0 && <ul className="related-index">{listed.map(entry)}</ul>}
        </Section>
      )}
      {chosen && <RelatedList key={chosen.name} {...shared} related={chosen} comesIntoView />}
    </>
  )
}
