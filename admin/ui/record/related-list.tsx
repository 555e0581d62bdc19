import { useEffect, useRef, type ReactNode } from 'react'
import { Link, useLocation } from 'react-router-dom'
import type { RecordView, RelatedView } from '../../protocol/protocol.js'
import { listPath, modelPath, withQuery } from '../base/paths.js'
import { fieldsNamed, findModel } from '../base/state.js'
import { inSentence, t } from '../base/translate.js'
import { Pending } from '../components/empty.js'
import { Icon } from '../components/icon.js'
import { Section } from '../components/page.js'
import { Pager } from '../components/pager.js'
import { RecordTable } from '../list/record-table.js'
import { useRelated } from './use-related.js'

interface RelatedListProps {
  related: RelatedView
  record: RecordView
  /** The parent's editor, when this staff member may open it. */
  editPath?: string
  comesIntoView?: boolean
}

export function RelatedList({
  related,
  record,
  editPath,
  comesIntoView,
}: RelatedListProps): ReactNode {
  const { answer, error, isLoading, onPage, onSort } = useRelated(related, record.id)
  const { pathname, search } = useLocation()
  const end = useRef<HTMLDivElement>(null)
  const isDue = comesIntoView && !!answer
  useEffect(() => {
    if (isDue) end.current?.parentElement?.scrollIntoView({ block: 'nearest' })
  }, [isDue])
  const model = findModel(related.model)
  if (!model) return null

  const total = answer?.meta.total ?? 0
  const inlinePath = related.inlineFields && editPath
  const addPath = related.inlineFields
    ? inlinePath && withQuery(inlinePath, { _add: related.name })
    : modelPath(model.name, 'new', { [related.via]: record.id, _back: pathname + search })
  const canAdd = model.can.create && !(related.isSingle && (!answer || total > 0))
  const actions = (
    <>
      {answer && total > answer.meta.perPage && (
        <Link
          className="button quiet"
          to={listPath(model.name, { [`filters.${related.via}`]: record.id })}
        >
          {t('Open as a list')}
        </Link>
      )}
      {inlinePath && total > 0 && (
        <Link className="button quiet" to={withQuery(inlinePath, { _rows: related.name })}>
          {t('Edit {things}', { things: inSentence(related.label) })}
        </Link>
      )}
      {canAdd && addPath && (
        <Link className="button" to={addPath}>
          <Icon name="plus" />
          {t('Add {thing}', { thing: inSentence(model.label) })}
        </Link>
      )}
      {answer && total === 0 && <span className="none">{t('None yet')}</span>}
    </>
  )
  return (
    <Section title={related.label} count={related.isSingle ? 0 : total} actions={actions}>
      {error && <Pending error={error} />}
      {answer && total > 0 && (
        <>
          <RecordTable
            {...{ model, answer, isLoading, onSort }}
            columns={fieldsNamed(model, related.columns)}
          />
          {total > answer.records.length && (
            <Pager {...answer.meta} shown={answer.records.length} onPage={onPage} />
          )}
        </>
      )}
      <div ref={end} />
    </Section>
  )
}
