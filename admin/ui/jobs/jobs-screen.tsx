import { useState, type ReactNode } from 'react'
import { useSearchParams } from 'react-router-dom'
import type { JobStatus } from '../../../jobs/scheduler/job-run.js'
import { hasRole } from '../../../src/base/roles.js'
import type { BackupsAnswer } from '../../protocol/backup-protocol.js'
import type { JobsAnswer } from '../../protocol/protocol.js'
import { ActionDialog } from '../actions/action-dialog.js'
import { language } from '../base/language.js'
import { sendCommand } from '../base/notify.js'
import { JOBS, withQuery } from '../base/paths.js'
import { state } from '../base/state.js'
import { t } from '../base/translate.js'
import { useAnswer } from '../base/use-answer.js'
import { Button } from '../components/button.js'
import { Callout } from '../components/callout.js'
import { Empty, Pending } from '../components/empty.js'
import { Page } from '../components/page.js'
import { ProgressBar, RunBadge, ScheduleBadge } from '../runs/run-parts.js'
import { Instant } from '../values/value-view.js'
import { LastBackup } from './last-backup.js'
import { RunHistory } from './run-history.js'

export function JobsScreen(): ReactNode {
  const [query] = useSearchParams()
  const { job, page } = Object.fromEntries(query)
  const { answer, error } = useAnswer<JobsAnswer & BackupsAnswer>(
    withQuery(JOBS, { job, page, language }),
    {
      pollMs: jobsPollMs,
    },
  )
  return (
    <Page
      title={t('Jobs')}
      help={t('Each job does whatever is due, so running one again is always safe.')}
    >
      {(error || !answer) && <Pending error={error} />}
      {answer && (
        <>
          {!answer.schedulerIsOn && (
            <Callout tone="warning">
              {t('The scheduler is off here. Jobs run only when someone starts them.')}
            </Callout>
          )}
          <LastBackup backups={answer.backups} />
          <div className="card">
            {answer.jobs.map((job) => (
              <Job key={job.name} job={job} mayRun={answer.runnable.includes(job.name)} />
            ))}
            {answer.jobs.length === 0 && <Empty title={t('There are no jobs')} icon="clock" />}
          </div>
          <RunHistory answer={answer} />
        </>
      )}
    </Page>
  )
}

export function jobsPollMs({ jobs, runs }: JobsAnswer): number {
  const all = [...runs, ...jobs.map(({ lastRun }) => lastRun)]
  return all.some((run) => run?.status === 'running') ? 1000 : 15_000
}

function Job({ job, mayRun }: { job: JobStatus; mayRun: boolean }): ReactNode {
  const [isAsking, setAsking] = useState(false)
  const { name, label, description, lastRun, nextRunAt, isPaused } = job
  return (
    <section className="job" aria-label={label}>
      <div>
        <h2>
          {label} <ScheduleBadge job={job} />
        </h2>
        <p className="muted">{description}</p>
      </div>
      <div>
        <p>{job.scheduleInWords}</p>
        {nextRunAt && (
          <p className="muted">
            {t('Next:')} <Instant instant={nextRunAt} />
          </p>
        )}
      </div>
      <div>
        <p>
          <RunBadge run={lastRun} /> {lastRun && <Instant instant={lastRun.startedAt} />}
        </p>
        {lastRun?.status === 'running' ? (
          <ProgressBar run={lastRun} />
        ) : (
          <p className="muted">{lastRun?.summary ?? lastRun?.errors[0]?.message}</p>
        )}
      </div>
      <div className="buttons">
        {hasRole(state.staff, 'admin') && (
          <Button
            kind="quiet"
            onClick={() => sendCommand(JOBS, { job: name, command: isPaused ? 'resume' : 'pause' })}
          >
            {isPaused ? t('Resume') : t('Pause')}
          </Button>
        )}
        {mayRun && (
          <Button icon="play" onClick={() => setAsking(true)}>
            {t('Run now')}
          </Button>
        )}
      </div>
      {isAsking && (
        <ActionDialog
          action={{ label, help: description ?? undefined, inputs: [], hasPreview: true }}
          verb={t('Run now')}
          path={JOBS}
          previewPath={withQuery(JOBS, { preview: name })}
          body={{ job: name, command: 'run' }}
          onClose={() => setAsking(false)}
        />
      )}
    </section>
  )
}
