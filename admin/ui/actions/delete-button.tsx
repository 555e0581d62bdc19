import { useState, type ReactNode } from 'react'
import type { ModelView, RecordView } from '../../protocol.js'
import { Button } from '../components/button.js'
import { Confirm } from '../components/confirm.js'
import { bulkPath, recordPath } from '../paths.js'
import { counted, inSentence, t } from '../translate.js'

const MOST_NAMED = 8

interface DeleteButtonProps {
  model: ModelView
  records: RecordView[]
  onDone: () => void
}

export function DeleteButton({ model, records, onDone }: DeleteButtonProps): ReactNode {
  const [isAsking, setAsking] = useState(false)
  const ids = records.map(({ id }) => id)
  const isOne = ids.length === 1
  const things = isOne ? inSentence(model.label) : counted(ids.length, model)
  const unnamed = records.length - MOST_NAMED
  return (
    <>
      <Button icon="trash" onClick={() => setAsking(true)}>
        {t('Delete')}
      </Button>
      {isAsking && (
        <Confirm
          title={isOne ? t('Delete this {things}?', { things }) : t('Delete {things}?', { things })}
          verb={t('Delete {things}', { things })}
          path={
            isOne
              ? recordPath(model.name, ids[0]!, 'delete')
              : bulkPath(model.name, 'bulkDelete', ids)
          }
          onClose={() => setAsking(false)}
          onDone={onDone}
        >
          <ul className="subject">
            {records.slice(0, MOST_NAMED).map(({ id, title }) => (
              <li key={id}>{title}</li>
            ))}
            {unnamed > 0 && <li className="muted">{t('and {count} more', { count: unnamed })}</li>}
          </ul>
          <p className="muted">
            {model.deletesSoftly
              ? t('A deleted record can be restored.')
              : model.related.length > 0
                ? t('This cannot be undone, and related records may be deleted too.')
                : t('This cannot be undone.')}
          </p>
        </Confirm>
      )}
    </>
  )
}
