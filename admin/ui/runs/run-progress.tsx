import { useEffect, type ReactNode } from 'react'
import type { JobRun } from '../../../jobs/scheduler/job-run.js'
import { JOBS, withQuery } from '../base/paths.js'
import { t } from '../base/translate.js'
import { refresh, useAnswer } from '../base/use-answer.js'
import { Button } from '../components/button.js'
import { Callout } from '../components/callout.js'
import { CancelButton, ProgressBar, RunErrors } from './run-parts.js'

/** Follows a run inside a dialog, and reloads the screen behind it when the run ends. */
export function RunProgress(props: { started: JobRun; onClose: () => void }): ReactNode {
  const { started, onClose } = props
  const wasRunning = started.status === 'running'
  const { answer, error } = useAnswer(
    wasRunning ? withQuery(JOBS, { run: started.id }) : undefined,
    {
      pollMs: ({ run }) => (run?.status === 'running' ? 500 : undefined),
    },
  )
  const run = answer?.run ?? started
  const isRunning = run.status === 'running'
  useEffect(() => {
    if (wasRunning && !isRunning) refresh()
  }, [wasRunning, isRunning])
  return (
    <div className="stack">
      <div className="stack" role="status">
        {isRunning ? <ProgressBar run={run} /> : <Result run={run} />}
      </div>
      {isRunning && <p className="muted">{t('You can close this. The job goes on.')}</p>}
      {error && <Callout tone="warning">{error}</Callout>}
      <RunErrors run={run} />
      <footer>
        <CancelButton run={run} />
        <Button kind="primary" autoFocus onClick={onClose}>
          {isRunning ? t('Continue in the background') : t('Done')}
        </Button>
      </footer>
    </div>
  )
}

function Result({ run: { status, summary, label } }: { run: JobRun }): ReactNode {
  if (status === 'succeeded') {
    return <Callout tone="good">{summary ?? t('{label} has finished.', { label })}</Callout>
  }
  const endings: Record<string, string> = {
    failed: t('{label} had problems.', { label }),
    interrupted: t('{label} was interrupted before it had finished.', { label }),
    cancelled: t('{label} was cancelled.', { label }),
  }
  return (
    <Callout tone={status === 'failed' ? 'bad' : 'warning'}>
      {summary} {endings[status]}
    </Callout>
  )
}
