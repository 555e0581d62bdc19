import type { ReactNode } from 'react'
import { useNavigate, useSearchParams } from 'react-router-dom'
import type { NeighboursAnswer, RecordView } from '../../protocol/protocol.js'
import { recordPath } from '../base/paths.js'
import { t } from '../base/translate.js'
import { useAnswer } from '../base/use-answer.js'
import { useShortcut } from '../base/use-shortcut.js'
import { IconButton } from '../components/button.js'
import { fromList, listQueryOf, useRememberedList } from '../list/last-list.js'
import type { RecordProps } from './use-record.js'

/** Steps through the list that the record was opened from. */
export function Stepper({ model, id }: RecordProps): ReactNode {
  const navigate = useNavigate()
  const [address] = useSearchParams()
  const list = listQueryOf(model, address)
  useRememberedList(model, list)
  const { answer } = useAnswer<NeighboursAnswer>(recordPath(model.name, id, 'neighbours', list))
  const [back, forth] = [answer?.previous, answer?.next].map(
    (record?: RecordView) => record && (() => navigate(fromList(model, record, list))),
  )
  useShortcut('k', back)
  useShortcut('j', forth)
  return (
    <div className="stepper" role="group" aria-label={t('Step through the list')}>
      <IconButton
        icon="up"
        label={t('Previous record')}
        title={answer?.previous?.title}
        aria-keyshortcuts="k"
        disabled={!back}
        onClick={back}
      />
      <IconButton
        icon="down"
        label={t('Next record')}
        title={answer?.next?.title}
        aria-keyshortcuts="j"
        disabled={!forth}
        onClick={forth}
      />
    </div>
  )
}
