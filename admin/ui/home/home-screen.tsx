import type { ReactNode } from 'react'
import type { DashboardAnswer } from '../../dashboard-protocol.js'
import type { JobsAnswer } from '../../protocol.js'
import { Pending } from '../components/empty.js'
import { Page } from '../components/page.js'
import { jobsPollMs } from '../jobs/jobs-screen.js'
import { language } from '../language.js'
import { DASHBOARD, JOBS, withQuery } from '../paths.js'
import { t } from '../translate.js'
import { useAnswer } from '../use-answer.js'
import { Areas } from './areas.js'
import { FailedJobs, JobHealth } from './job-health.js'
import { PanelCard } from './panel.js'
import './home.css'

export function HomeScreen(): ReactNode {
  const { answer, error } = useAnswer<DashboardAnswer>(DASHBOARD)
  const jobs = useAnswer<JobsAnswer>(withQuery(JOBS, { language }), { pollMs: jobsPollMs })
  // Nothing is drawn below the panels before they come, so that no link moves under the pointer.
  if (!answer && !error) {
    return (
      <Page title={t('Home')}>
        <Pending />
      </Page>
    )
  }
  return (
    <Page title={t('Home')}>
      {error && <Pending error={error} />}
      <FailedJobs jobs={jobs.answer?.jobs ?? []} />
      <div className="panels">
        {answer?.panels.map((panel) => (
          <PanelCard key={panel.name} given={panel} />
        ))}
      </div>
      <JobHealth {...jobs} />
      <Areas counts={answer?.counts} />
    </Page>
  )
}
