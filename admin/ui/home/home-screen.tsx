import type { ReactNode } from 'react'
import type { DashboardAnswer } from '../../protocol/dashboard-protocol.js'
import type { JobsAnswer } from '../../protocol/protocol.js'
import { language } from '../base/language.js'
import { DASHBOARD, JOBS, withQuery } from '../base/paths.js'
import { t } from '../base/translate.js'
import { useAnswer } from '../base/use-answer.js'
import { Pending } from '../components/empty.js'
import { Page } from '../components/page.js'
import { jobsPollMs } from '../jobs/jobs-screen.js'
import { Areas } from './areas.js'
import { FailedJobs, JobHealth } from './job-health.js'
import { MailWarning } from './mail-warning.js'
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
      <MailWarning mail={answer?.mail} />
      <FailedJobs
        jobs={
          jobs.answer?.jobs.filter(({ name }) => name !== 'mail' || !answer?.mail?.message) ?? []
        }
      />
      <div className="panels">
        {answer?.panels.map((panel) => (
          <PanelCard key={panel.name} given={panel} />
        ))}
      </div>
      <JobHealth {...jobs} mail={answer?.mail} hiddenJobs={answer?.hiddenJobs} />
      <Areas counts={answer?.counts} />
    </Page>
  )
}
