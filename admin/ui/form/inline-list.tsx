import { useEffect, useRef, useState, type ReactNode } from 'react'
import { useSearchParams } from 'react-router-dom'
import type { RelatedView } from '../../protocol/protocol.js'
import { findModel } from '../base/state.js'
import { inSentence, t } from '../base/translate.js'
import { Button } from '../components/button.js'
import { Pending } from '../components/empty.js'
import { Section } from '../components/page.js'
import { Pager } from '../components/pager.js'
import { useRelated } from '../record/use-related.js'
import { inlineFieldsOf, newRow, rowOf, type RowDraft } from './inline-drafts.js'
import { InlineRowView } from './inline-row.js'

interface InlineListProps {
  related: RelatedView
  parentId?: string
  /** The drafts of all the form's lists. */
  rows: RowDraft[]
  onRows: (change: (rows: RowDraft[]) => RowDraft[]) => void
}

export function InlineList({ related, parentId, rows, onRows }: InlineListProps): ReactNode {
  const { answer, error, isLoading, onPage } = useRelated(related, parentId)
  const element = useRef<HTMLDivElement>(null)
  const model = findModel(related.model)!
  const own = rows.filter((row) => row.related === related)
  const onThisPage = (answer?.records ?? []).map(
    (record) => own.find((row) => row.record?.id === record.id) ?? rowOf(related, record),
  )
  const isPinned = ({ record, errors = {} }: RowDraft): boolean =>
    !record || Object.keys(errors).length > 0
  const shown = [...onThisPage, ...own.filter((row) => !onThisPage.includes(row) && isPinned(row))]

  const [query] = useSearchParams()
  const [addedCount, setAddedCount] = useState(0)
  const isAsked = query.get('_add') === related.name || query.get('_rows') === related.name
  const wantsFocus = (isAsked && !!answer) || addedCount > 0
  const wantsLast = addedCount > 0 || query.has('_add')
  useEffect(() => {
    // The rows may arrive after someone has begun to type elsewhere in the form.
    const isTaken = addedCount === 0 && document.activeElement?.closest('form')
    if (!wantsFocus || isTaken) return
    const rows = [...element.current!.querySelectorAll('tbody')]
    const input = rows.at(wantsLast ? -1 : 0)?.querySelector<HTMLElement>('input, select, textarea')
    input?.focus({ preventScroll: true })
    input?.scrollIntoView({ block: 'center' })
  }, [wantsFocus, wantsLast, addedCount])

  const add = (): void => {
    const row = newRow(related)
    onRows((all) => [...all, row])
    setAddedCount(addedCount + 1)
  }
  const update = (shown: RowDraft, change: (row: RowDraft) => RowDraft): void =>
    onRows((all) => {
      const index = all.findIndex(({ key }) => key === shown.key)
      const row = change(all[index] ?? shown)
      if (row.isRemoved && !row.record) return all.filter(({ key }) => key !== row.key)
      return index < 0 ? [...all, row] : all.with(index, row)
    })
  return (
    <Section title={related.label} count={answer?.meta.total}>
      {error && <Pending error={error} />}
      <div className="table-frame" ref={element} aria-busy={isLoading}>
        {shown.length > 0 && (
          <table className="stacks inline">
            <thead>
              <tr>
                {inlineFieldsOf(related).map(({ name, label, help }) => (
                  <th key={name} title={help}>
                    {label}
                  </th>
                ))}
                <td />
              </tr>
            </thead>
            {shown.map((row, index) => (
              <InlineRowView
                key={row.key}
                {...{ model, row, index, parentId }}
                onChange={(changed) => update(row, () => changed)}
                onHand={(change) => update(row, change)}
              />
            ))}
          </table>
        )}
      </div>
      {model.can.create && !(related.isSingle && shown.length > 0) && (
        <div className="add-row">
          <Button icon="plus" onClick={add}>
            {t('Add {thing}', { thing: inSentence(model.label) })}
          </Button>
        </div>
      )}
      {answer && <Pager {...answer.meta} shown={answer.records.length} onPage={onPage} />}
    </Section>
  )
}
