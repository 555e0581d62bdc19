import type { ReactNode } from 'react'
import { MOST_AT_ONCE } from '../../../src/bulk/sizes.js'
import type { ListAnswer, ModelView, RecordView } from '../../protocol/protocol.js'
import { ActionButtons } from '../actions/action-buttons.js'
import { DeleteButton } from '../actions/delete-button.js'
import { allows } from '../base/state.js'
import { counted, t } from '../base/translate.js'
import { refresh } from '../base/use-answer.js'
import { Button } from '../components/button.js'
import { allMatching, selection } from './chosen.js'
import { EditButton } from './edit-button.js'

interface BulkBarProps {
  model: ModelView
  query: URLSearchParams
  meta: ListAnswer['meta']
  records: RecordView[]
  /** Every record that matches is chosen, on whichever page. */
  isAll: boolean
  onAll: () => void
  onClear: () => void
}

export function BulkBar({
  model,
  query,
  meta,
  records,
  isAll,
  onAll,
  onClear,
}: BulkBarProps): ReactNode {
  const { total, totalIsEstimate } = meta
  const chosen = isAll
    ? allMatching(model, query, total)
    : selection(
        model,
        records.map(({ id }) => id),
      )
  const applies = (action: string): boolean =>
    isAll || records.some((record) => allows(record, action))
  const things = counted(chosen.count, model)
  const subject = !isAll
    ? t('{things} selected', { things })
    : totalIsEstimate
      ? t('All of about {things} selected', { things })
      : t('All {things} selected', { things })
  const actions = model.actions.filter(
    ({ name, places, takesAll }) =>
      places.includes('bulk') && (isAll ? takesAll : !places.includes('record') || applies(name)),
  )
  const finish = (): void => {
    onClear()
    refresh()
  }
  return (
    <div className="action-bar" role="region" aria-label={t('Selection')}>
      <strong>{subject}</strong>
      {!isAll && total > records.length && !query.get('asOf') && (
        <button type="button" className="link" onClick={onAll}>
          {totalIsEstimate
            ? t('Select all that match')
            : t('Select all {count} that match', { count: total })}
        </button>
      )}
      <div className="buttons">
        <Button kind="quiet" onClick={onClear}>
          {t('Clear the selection')}
        </Button>
        <ActionButtons
          actions={actions.map((action) => ({ ...action, hasPreview: !!action.hasBulkPreview }))}
          pathOf={chosen.pathOf}
          subject={subject}
          onFinished={onClear}
        />
        {model.can.edit && model.builtIn?.bulkEdit !== false && (
          <EditButton
            {...{ model, subject }}
            path={chosen.pathOf('bulkEdit')}
            isLarge={chosen.count > MOST_AT_ONCE}
            onDone={finish}
          />
        )}
        {model.can.delete && model.builtIn?.bulkDelete !== false && applies('delete') && (
          <DeleteButton model={model} path={chosen.pathOf('bulkDelete')} onDone={finish} />
        )}
      </div>
    </div>
  )
}
