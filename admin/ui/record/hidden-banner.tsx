import type { ReactNode } from 'react'
import type { ModelView, RecordView } from '../../protocol/protocol.js'
import { fieldsNamed } from '../base/state.js'
import { inSentence, t } from '../base/translate.js'
import { Callout } from '../components/callout.js'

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
