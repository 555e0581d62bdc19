import type { ReactNode } from 'react'
import { Link } from 'react-router-dom'
import type { DashboardAnswer, RecordCount } from '../../dashboard-protocol.js'
import type { JobsAnswer, ModelView } from '../../protocol.js'
import { Callout } from '../components/callout.js'
import { Pending } from '../components/empty.js'
import { Icon } from '../components/icon.js'
import { Page, Section } from '../components/page.js'
import { jobsPollMs } from '../jobs/jobs-screen.js'
import { JOBS, RunBadge, ScheduleBadge } from '../jobs/run-parts.js'
import { listPath, modelPath } from '../paths.js'
import { findModel, state } from '../state.js'
import { inSentence, t } from '../translate.js'
import { useAnswer } from '../use-answer.js'
import { Instant } from '../values/value-view.js'
import { DASHBOARD, PanelCard } from './panel.js'
import './home.css'

export function HomeScreen(): ReactNode {
  const { answer, error } = useAnswer<DashboardAnswer>(DASHBOARD)
  return (
    <Page title={t('Home')}>
      {(error ?? !answer) && <Pending error={error} />}
      <div className="panels">
        {answer?.panels.map((panel) => (
          <PanelCard key={panel.name} given={panel} />
        ))}
      </div>
      <JobHealth />
      <div className="areas">
        {state.areas.map(({ label, models }) => (
          <Section key={label} title={label}>
            <ul>
              {models
                .map(findModel)
                .map(
                  (model) =>
                    model && (
                      <Entry key={model.name} model={model} size={answer?.counts?.[model.name]} />
                    ),
                )}
            </ul>
          </Section>
        ))}
      </div>
    </Page>
  )
}

function JobHealth(): ReactNode {
  const { answer, error } = useAnswer<JobsAnswer>(JOBS, { pollMs: jobsPollMs })
  if (error) return <Callout tone="bad">{error}</Callout>
  if (answer?.jobs.length === 0) return null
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
        {answer?.jobs.map((job) => (
          <li key={job.name}>
            <p>
              <strong>{job.label}</strong> <RunBadge run={job.lastRun} />{' '}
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

function Entry({ model, size }: { model: ModelView; size?: RecordCount }): ReactNode {
  const adding = t('New {thing}', { thing: inSentence(model.label) })
  return (
    <li>
      <Link to={listPath(model.name)} title={model.help}>
        {model.single ? model.label : model.pluralLabel}
        {size && (
          <span className="count">{` ${size.count.toLocaleString()}${size.isMore ? '+' : ''}`}</span>
        )}
      </Link>
      {model.can.create && !model.single && (
        <Link
          className="button quiet square"
          to={modelPath(model.name, 'new')}
          aria-label={adding}
          title={adding}
        >
          <Icon name="plus" />
        </Link>
      )}
    </li>
  )
}
