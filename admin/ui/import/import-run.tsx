import type { ReactNode } from 'react'
import { Link } from 'react-router-dom'
import type { ImportAnswer } from '../../protocol/import-protocol.js'
import type { ModelView } from '../../protocol/protocol.js'
import { apiUrl, listPath, modelPath } from '../base/paths.js'
import { inSentence, t } from '../base/translate.js'
import { useAnswer } from '../base/use-answer.js'
import { Callout } from '../components/callout.js'
import { Pending } from '../components/empty.js'
import { Icon } from '../components/icon.js'
import { Section } from '../components/page.js'
import { CancelButton, ProgressBar, RunErrors } from '../runs/run-parts.js'
import { ImportFigures } from './import-figures.js'
import { UndoImport } from './undo-import.js'

export function ImportRun({ model, id }: { model: ModelView; id: string }): ReactNode {
  const { answer, error } = useAnswer<ImportAnswer>(modelPath(model.name, 'import', { id }), {
    pollMs: ({ run }) => (run?.status === 'running' ? 400 : undefined),
  })
  const { run, report } = answer ?? {}
  if (!run) return <Pending error={error} />
  if (run.status === 'running' && !report) {
    return (
      <Section title={t('Importing')} actions={<CancelButton run={run} />}>
        <div className="stack" role="status">
          <ProgressBar run={run} />
          <p className="muted">{t('You can leave this page. The import goes on.')}</p>
          {error && <Callout tone="warning">{error}</Callout>}
        </div>
      </Section>
    )
  }
  const isWhole = report && report.rejected + report.remaining === 0
  const cutShort = t(
    'The import ended early. Import the file again: rows that are in will not be added twice.',
  )
  return (
    <Section title={t('Result')}>
      <div className="stack">
        <Callout tone={isWhole ? 'good' : 'warning'}>{report?.summary ?? cutShort}</Callout>
        <RunErrors run={run} />
        {report && <ImportFigures report={report} />}
        <div className="buttons">
          {!!report?.rejected && (
            <a
              className="button primary"
              href={apiUrl(modelPath(model.name, 'rejectedRows', { id }))}
            >
              <Icon name="download" />
              {t('Download the rejected rows')}
            </a>
          )}
          <Link className={`button ${isWhole ? 'primary' : ''}`} to={listPath(model.name)}>
            {t('Go to the {things}', { things: inSentence(model.pluralLabel) })}
          </Link>
          <Link className="button" to={modelPath(model.name, 'import')}>
            {t('Import another file')}
          </Link>
          {report?.undo && <UndoImport model={model.name} entry={report.undo} />}
        </div>
      </div>
    </Section>
  )
}
