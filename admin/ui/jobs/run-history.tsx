import type { ReactNode } from 'react'
import { useSearchParams } from 'react-router-dom'
import type { JobRun } from '../../../jobs/scheduler/job-run.js'
import type { JobsAnswer } from '../../protocol/protocol.js'
import { formatDuration, formatInstant } from '../base/format.js'
import { serverText, t } from '../base/translate.js'
import { Section } from '../components/page.js'
import { Pager } from '../components/pager.js'
import { CancelButton, ProgressBar, RunBadge, RunErrors } from '../runs/run-parts.js'
import { Instant, NoValue } from '../values/value-view.js'

export function RunHistory({ answer }: { answer: JobsAnswer }): ReactNode {
  const { jobs, runs, runsTotal, runsPerPage } = answer
  const [query, setQuery] = useSearchParams()
  const job = query.get('job') ?? ''
  const show = (job: string, page: number): void =>
    setQuery({ job, page: String(page) }, { preventScrollReset: true })
  const chooser = (
    <select
      aria-label={t('Show runs of')}
      value={job}
      onChange={({ target }) => show(target.value, 1)}
    >
      <option value="">{t('All jobs')}</option>
      {jobs.map(({ name, label }) => (
        <option key={name} value={name}>
          {label}
        </option>
      ))}
    </select>
  )
  return (
    <Section title={t('Runs')} count={runsTotal} actions={chooser}>
      {runs.length === 0 ? (
        <p className="nothing">{t('Nothing has run yet.')}</p>
      ) : (
        <div className="table-frame">
          <table className="stacks">
            <thead>
              <tr>
                {[t('Job'), t('Status'), t('Started'), t('By')].map((heading) => (
                  <th key={heading}>{heading}</th>
                ))}
                <th className="number">{t('Took')}</th>
                <th>{t('Result')}</th>
              </tr>
            </thead>
            <tbody>
              {runs.map((run) => (
                <Run key={run.id} run={run} />
              ))}
            </tbody>
          </table>
        </div>
      )}
      <Pager
        page={Number(query.get('page') || 1)}
        perPage={runsPerPage}
        total={runsTotal}
        shown={runs.length}
        onPage={(page) => show(job, page)}
      />
    </Section>
  )
}

function Run({ run }: { run: JobRun }): ReactNode {
  const counts = Object.entries(run.counts).map(([name, count]) =>
    t('{name}: {count}', {
      name: serverText(name.replace(/\B[A-Z]/g, ' $&').toLowerCase()),
      count,
    }),
  )
  return (
    <tr>
      <td className="lead">{run.label}</td>
      <td data-label={t('Status')}>
        <RunBadge run={run} />
      </td>
      <td data-label={t('Started')} className="roomy">
        <Instant instant={run.startedAt} />
      </td>
      <td data-label={t('By')} className="roomy">
        {run.startedBy}
      </td>
      <td data-label={t('Took')} className="number">
        {run.durationMs === null ? <NoValue /> : formatDuration(run.durationMs)}
      </td>
      <td data-label={t('Result')} className="wraps">
        <div>
          {run.status === 'running' ? <ProgressBar run={run} /> : run.summary}
          {counts.length > 0 && <p className="help">{counts.join(' · ')}</p>}
          {run.repeats && (
            <p className="help">
              {t('{count} runs like this since {time}', {
                count: run.repeats.count,
                time: formatInstant(run.repeats.since),
              })}
            </p>
          )}
          <RunErrors run={run} />
          <CancelButton run={run} />
        </div>
      </td>
    </tr>
  )
}
