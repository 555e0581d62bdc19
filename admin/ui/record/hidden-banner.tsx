import type { ReactNode } from 'react'
import type { ModelView, RecordView } from '../../protocol.js'
import { Callout } from '../components/callout.js'
import { fieldsNamed } from '../state.js'
import { inSentence, t } from '../translate.js'

export function HiddenBanner({
  model,
  record,
}: {
  model: ModelView
  record: RecordView
}): ReactNode {
  return fieldsNamed(model, model.hideWhen)
    .filter(({ name }) => record.params[name])
    .map(({ name, label }) => (
      <Callout key={name} tone="warning">
        <strong>{label}.</strong>{' '}
        {t('This {thing} is left out of lists, searches and pickers.', {
          thing: inSentence(model.label),
        })}
      </Callout>
    ))
}
