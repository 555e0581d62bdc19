import { useState, type ReactNode } from 'react'
import type { Figure } from '../../../src/schema/declarations/define-panel.js'
import type { DashboardAnswer, PanelView } from '../../protocol/dashboard-protocol.js'
import { formatInstant } from '../base/format.js'
import { DASHBOARD, withQuery } from '../base/paths.js'
import { t } from '../base/translate.js'
import { useAnswer } from '../base/use-answer.js'
import { Button } from '../components/button.js'
import { Pending } from '../components/empty.js'
import { Section } from '../components/page.js'
import { CellView, ReportTable } from '../components/report.js'
import { Charts } from './charts.js'
import { Steps } from './steps.js'

/** A kept result is shown at once, with its age, and replaced when it is stale or staff ask. */
export function PanelCard({ given }: { given: PanelView }): ReactNode {
  const [isAsked, setAsked] = useState(false)
  const isRenewed = given.kept && (isAsked || given.kept.isStale)
  const fresh = useAnswer<DashboardAnswer>(
    isRenewed ? withQuery(DASHBOARD, { panel: given.name, fresh: 'true' }) : undefined,
  )
  const { label, isWide, content, kept, error = fresh.error } = fresh.answer?.panels[0] ?? given
  if (!content && !error) return null
  const { steps, figures, charts, table, note } = content ?? {}
  const age = kept && (
    <>
      <span className="help">{t('As of {time}', { time: formatInstant(kept.at) })}</span>
      <Button kind="quiet" isBusy={fresh.isLoading} onClick={() => setAsked(true)}>
        {fresh.isLoading ? t('Updating…') : t('Update')}
      </Button>
    </>
  )
  return (
    <div className={isWide ? 'panel wide' : 'panel'}>
      <Section title={label} actions={age}>
        {error && <Pending error={error} />}
        {steps && <Steps steps={steps} />}
        {figures && <Figures figures={figures} />}
        {charts && <Charts charts={charts} />}
        {!!table?.rows.length && <ReportTable table={table} />}
        {note && <p className="note">{note}</p>}
      </Section>
    </div>
  )
}

function Figures({ figures }: { figures: Figure[] }): ReactNode {
  return (
    <dl className="figures">
      {figures.map(({ label, value, detail, link, tone }, index) => (
        <div key={index} data-tone={tone}>
          <dt className="help">{label}</dt>
          <dd className="figure">
            <CellView cell={{ value, link }} />
          </dd>
          {detail && <dd className="help">{detail}</dd>}
        </div>
      ))}
    </dl>
  )
}
