import type { ReactNode } from 'react'
import { useSearchParams } from 'react-router-dom'
import type { ReportSection } from '../../../src/schema/declarations/define-report.js'
import { formatDate, toWallClock } from '../base/format.js'
import { apiUrl, REPORTS, withQuery } from '../base/paths.js'
import { state } from '../base/state.js'
import { t } from '../base/translate.js'
import { useAnswer } from '../base/use-answer.js'
import { Button } from '../components/button.js'
import { Pending } from '../components/empty.js'
import { Page, Section } from '../components/page.js'
import { ReportTable } from '../components/report.js'
import { Field } from '../values/field.js'
import { question } from '../values/question.js'
import './reports.css'

export function ReportsScreen(): ReactNode {
  const [query, setQuery] = useSearchParams()
  const today = toWallClock(new Date().toISOString()).slice(0, 10)
  const report = state.reports.find(({ name }) => name === query.get('report')) ?? state.reports[0]!
  const asked = {
    report: report.name,
    from: query.get('from') ?? `${today.slice(0, 4)}-01-01`,
    to: query.get('to') ?? today,
  }
  const { answer, error, isLoading } = useAnswer<{ sections: ReportSection[] }>(
    withQuery(REPORTS, asked),
    { delayMs: 200 },
  )
  const choices = state.reports.map(({ name, label }) => ({ value: name, label }))
  const fields = {
    report: question(t('Report'), { type: 'enum', choices }),
    from: question(t('First day'), { type: 'date' }),
    to: question(t('Last day'), { type: 'date' }),
  }
  const isReady = answer && !error && !isLoading
  const actions = isReady && (
    <>
      {report.hasFile && (
        <a
          className="button"
          href={apiUrl(withQuery(REPORTS, { ...asked, format: 'csv' }))}
          download
        >
          {t('Download CSV')}
        </a>
      )}
      <Button onClick={() => print()}>{t('Print')}</Button>
    </>
  )
  return (
    <Page title={report.label} help={report.help} actions={actions}>
      <div className="report-period">
        {(['report', 'from', 'to'] as const).map((name) => (
          <Field
            key={name}
            field={fields[name]}
            value={asked[name]}
            onChange={(value) =>
              setQuery({ ...asked, [name]: String(value ?? '') }, { replace: true })
            }
          />
        ))}
      </div>
      {!isReady && <Pending error={error} />}
      {isReady && (
        <div className="stack report-sections">
          <p>
            {t('From {first} to {last}', {
              first: formatDate(asked.from),
              last: formatDate(asked.to),
            })}
          </p>
          {answer.sections.map(({ label, table, note }, index) => (
            <Section key={index} title={label}>
              {table.rows.length > 0 && <ReportTable table={table} />}
              {note && <p className="muted">{note}</p>}
            </Section>
          ))}
        </div>
      )}
    </Page>
  )
}
