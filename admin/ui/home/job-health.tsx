import type { ReactNode } from 'react'
import { Link } from 'react-router-dom'
import type { DashboardAnswer } from '../../protocol/dashboard-protocol.js'
import type { JobsAnswer } from '../../protocol/protocol.js'
import { JOBS } from '../base/paths.js'
import { t } from '../base/translate.js'
import type { Loading } from '../base/use-answer.js'
import { Badge } from '../components/badge.js'
import { Callout } from '../components/callout.js'
import { Section } from '../components/page.js'
import { RunBadge, ScheduleBadge } from '../runs/run-parts.js'
import { Instant } from '../values/value-view.js'

/** Stands above the panels, which would push a failure out of sight. */
export function FailedJobs({ jobs }: Pick<JobsAnswer, 'jobs'>): ReactNode {
  const labels = jobs
    .filter(({ lastRun }) => lastRun?.status === 'failed')
    .map(({ label }) => label)
  if (labels.length === 0) return null
  return (
    <Callout tone="bad" actions={<Link to={JOBS}>{t('See why')}</Link>}>
      {t('The last run failed: {jobs}.', { jobs: labels.join(', ') })}
    </Callout>
  )
}

export function JobHealth(
  props: Loading<JobsAnswer> & Pick<DashboardAnswer, 'mail' | 'hiddenJobs'>,
): ReactNode {
  const { answer, error, mail, hiddenJobs = [] } = props
  const jobs = answer?.jobs.filter(({ name }) => !hiddenJobs.includes(name))
  if (error) return <Callout tone="bad">{error}</Callout>
  if (jobs?.length === 0) return null
  return (
    <Section
      title={t('Jobs')}
      actions={
        <>
          {answer && !answer.schedulerIsOn && (
            <span className="muted">{t('The scheduler is off.')}</span>
          )}
          <Link to={JOBS}>{t('See all runs')}</Link>
        </>
      }
    >
      <ul className="job-health">
        {jobs?.map((job) => (
          <li key={job.name}>
            <p>
              <strong>{job.label}</strong>{' '}
              {mail && job.name === 'mail' ? (
                <Badge tone="warning">{t('Needs attention')}</Badge>
              ) : (
                <RunBadge run={job.lastRun} />
              )}{' '}
              <ScheduleBadge job={job} />
            </p>
            <p>{job.lastRun?.summary ?? job.scheduleInWords}</p>
            <p className="help">{job.lastRun && <Instant instant={job.lastRun.startedAt} />}</p>
          </li>
        ))}
      </ul>
    </Section>
  )
}
