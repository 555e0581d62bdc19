import type { ReactNode } from 'react'
import { Link, useSearchParams } from 'react-router-dom'
import type { ModelView, RecordView } from '../../protocol/protocol.js'
import { recordPath } from '../base/paths.js'
import { fieldsNamed } from '../base/state.js'
import { inSentence, listed, t } from '../base/translate.js'
import { useAnswer } from '../base/use-answer.js'
import { Pending } from '../components/empty.js'
import { Page } from '../components/page.js'
import { lastList } from '../list/last-list.js'

const LOCK_POLL_MS = 10_000

export interface RecordProps {
  model: ModelView
  id: string
}

interface Loaded {
  record?: RecordView
  error?: string
}

/** While a record is locked it is loaded again now and then, to notice when it is free. */
export function useRecord({ model, id }: RecordProps, isWanted = true): Loaded {
  const [query] = useSearchParams()
  const path = recordPath(model.name, id, 'show', { hidden: query.get('hidden') ?? undefined })
  const { answer, error } = useAnswer(isWanted ? path : undefined, {
    pollMs: ({ record }) => (model.lockable && record?.params.lockedBy ? LOCK_POLL_MS : undefined),
  })
  return { record: answer?.record, error }
}

export function PendingRecord({ model, error }: { model: ModelView; error?: string }): ReactNode {
  const [query] = useSearchParams()
  const states = fieldsNamed(model, model.hideWhen).map(({ label }) => inSentence(label))
  const state = listed(states, 'disjunction')
  return (
    <Page title={model.label} trail={[lastList(model)]}>
      <Pending error={error} />
      {error && state && !query.has('hidden') && (
        <p>
          <Link replace to="?hidden=true">
            {t('Look for it among the {state} {things}', {
              state,
              things: inSentence(model.pluralLabel),
            })}
          </Link>
        </p>
      )}
    </Page>
  )
}
