import { useState, type ReactNode } from 'react'
import { useNavigate, useSearchParams } from 'react-router-dom'
import type { ActionAnswer, ModelView } from '../../protocol/protocol.js'
import { pathOfRecord } from '../base/paths.js'
import { inSentence, t } from '../base/translate.js'
import { Callout } from '../components/callout.js'
import { Page } from '../components/page.js'
import { lastList } from '../list/last-list.js'
import { RecordForm } from './record-form.js'
import { useSuggestions } from './use-suggestions.js'

/** The address may fill in fields by name, and `_back` names the page to return to. */
export function NewScreen({ model }: { model: ModelView }): ReactNode {
  const navigate = useNavigate()
  const [query] = useSearchParams()
  const [savedCount, setSavedCount] = useState(0)
  const isReady = useSuggestions(model)
  const back = query.get('_back')?.match(/^\/resources\/.*/)?.[0]
  const list = lastList(model)
  const goOn = ({ record }: ActionAnswer, wantsAnother: boolean): void => {
    if (wantsAnother) setSavedCount(savedCount + 1)
    else navigate(back ?? (record ? pathOfRecord(model, record) : list.to), { replace: true })
  }
  const names = { thing: inSentence(model.label), things: inSentence(model.pluralLabel) }
  return (
    <Page title={t('New {thing}', names)} help={model.help} trail={[list]}>
      {model.can.create ? (
        isReady && (
          <RecordForm key={savedCount} model={model} cancelPath={back ?? list.to} onSaved={goOn} />
        )
      ) : (
        <Callout>{t('You cannot add {things} here.', names)}</Callout>
      )}
    </Page>
  )
}
