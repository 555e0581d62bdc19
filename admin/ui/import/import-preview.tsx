import { useState, type ReactNode } from 'react'
import type { ImportReport } from '../../../src/import/report.js'
import type { FileView, UploadOptions } from '../../protocol/import-protocol.js'
import type { ModelView } from '../../protocol/protocol.js'
import { refusalOf } from '../base/api.js'
import { counted, inSentence, serverText, t } from '../base/translate.js'
import { Button } from '../components/button.js'
import { Callout } from '../components/callout.js'
import { Section } from '../components/page.js'
import { ImportFigures } from './import-figures.js'
import type { OptionsProps } from './questions.js'
import { upload } from './use-upload.js'

export interface Sending {
  model: ModelView
  file: Blob
  options: UploadOptions
}

interface ImportPreviewProps extends Sending, OptionsProps {
  report: ImportReport
  view: FileView
  isLoading: boolean
  onStarted: (id: string) => void
}

const ROWS = { label: t('row'), pluralLabel: t('rows') }

export function ImportPreview(props: ImportPreviewProps): ReactNode {
  const { model, file, options, report, view, isLoading, onChange, onStarted } = props
  const [allOrNothing, setAllOrNothing] = useState(false)
  const [sent, setSent] = useState<{ isBusy?: boolean; error?: string }>({})
  const start = async (): Promise<void> => {
    setSent({ isBusy: true })
    const answer = await upload(model.name, file, { ...options, allOrNothing })
    setSent({ error: refusalOf(answer) })
    if (answer.id) onStarted(answer.id)
  }
  const { rows, remaining, rejected } = report
  const automatic = options.key ? t('a key that the file has') : report.matchedOn
  const keyChoice = (
    <label className="question">
      {t('Match rows on')}
      <select
        value={options.key?.[0] ?? ''}
        onChange={({ target }) => onChange({ key: target.value ? [target.value] : undefined })}
      >
        <option value="">{t('{key} (automatic)', { key: automatic })}</option>
        {view.keys.map(({ value, label }) => (
          <option key={value} value={value}>
            {inSentence(label)}
          </option>
        ))}
      </select>
    </label>
  )
  return (
    <>
      <Section title={t('Preview')} actions={keyChoice}>
        <div className="stack import-preview" aria-busy={isLoading}>
          {remaining > 0 && (
            <Callout>
              {t('This previews the first {done} of {rows} rows. The import takes them all.', {
                done: rows - remaining,
                rows,
              })}
            </Callout>
          )}
          <ImportFigures report={report} />
          {Object.entries(report.offers).map(([key, text]) => (
            <label key={key} className="question tick">
              <input
                type="checkbox"
                checked={options.answers?.[key] === 'yes'}
                onChange={({ target }) =>
                  onChange({
                    answers: { ...options.answers, [key]: target.checked ? 'yes' : 'no' },
                  })
                }
              />
              {serverText(text)}
            </label>
          ))}
        </div>
      </Section>
      <div className="action-bar below-preview">
        {sent.error && <Callout tone="bad">{sent.error}</Callout>}
        <label className="question">
          <input
            type="checkbox"
            checked={allOrNothing}
            onChange={() => setAllOrNothing(!allOrNothing)}
          />
          {t('Import nothing if a row is rejected')}
        </label>
        <div className="buttons">
          <Button kind="primary" isBusy={isLoading || sent.isBusy} onClick={() => void start()}>
            {isLoading
              ? t('Checking…')
              : t('Import {things}', {
                  things: counted(allOrNothing || remaining > 0 ? rows : rows - rejected, ROWS),
                })}
          </Button>
        </div>
      </div>
    </>
  )
}
