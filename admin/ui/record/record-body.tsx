import { Fragment, type ReactNode } from 'react'
import { Link, useSearchParams } from 'react-router-dom'
import type { PagePartsAnswer } from '../../protocol/page-protocol.js'
import { recordPath } from '../base/paths.js'
import { layoutOf } from '../base/state.js'
import { t } from '../base/translate.js'
import { useAnswer } from '../base/use-answer.js'
import { Pending } from '../components/empty.js'
import { Section } from '../components/page.js'
import { ReportView } from '../components/report.js'
import { arrange, type Group } from './arrangement.js'
import { Details, fieldsOnPage, LaidOut, type Shown } from './details.js'
import { RecordHistory } from './record-history.js'
import { RelatedIndex } from './related-index.js'
import { RelatedList } from './related-list.js'
import './record.css'

const HISTORY = 'history'

/** A record's tabs. An AdminJS `layout` takes the place of the fieldsets' fields. */
export function RecordBody({ editPath, ...shown }: Shown & { editPath?: string }): ReactNode {
  const { model, record } = shown
  const [query] = useSearchParams()
  const layout = layoutOf(model, 'show')
  const { status = [], figures = [] } = model.header ?? {}
  const tabs = arrange(model, {
    fields: layout ? [] : fieldsOnPage(model),
    related: model.related,
    hasReports: true,
    elsewhere: [...status, ...figures],
  })
  const all = [...tabs, { key: HISTORY, label: t('History'), groups: [] }]
  const open = all.find(({ key }) => key === query.get('tab')) ?? all[0]!
  const needsParts = open.groups.some(
    ({ report, isRest, related }) => report !== undefined || (isRest && related.length > 0),
  )
  const { answer: parts, error } = useAnswer<PagePartsAnswer>(
    needsParts ? recordPath(model.name, record.id, 'pageParts') : undefined,
  )
  const others = [...query].filter(([key]) => key !== 'tab' && key !== 'open')
  const draw = (group: Group, index: number): ReactNode => {
    const report = parts?.reports[group.report ?? -1]
    return (
      <Fragment key={`${open.key}.${index}`}>
        <Details {...shown} group={group} />
        {report && (
          <Section title={group.label ?? open.label}>
            <ReportView report={report} />
          </Section>
        )}
        {group.isRest ? (
          <RelatedIndex lists={group.related} counts={parts?.counts} {...{ record, editPath }} />
        ) : (
          group.related.map((related) => (
            <RelatedList key={related.name} {...{ related, record, editPath }} />
          ))
        )}
      </Fragment>
    )
  }
  return (
    <>
      <nav className="tabs" aria-label={t('This record')}>
        {all.map(({ key, label }, index) => (
          <Link
            key={key}
            replace
            to={{ search: String(new URLSearchParams(index ? [...others, ['tab', key]] : others)) }}
            aria-current={key === open.key ? 'page' : undefined}
          >
            {label}
          </Link>
        ))}
      </nav>
      {open.key === HISTORY ? (
        <RecordHistory model={model} id={record.id} />
      ) : (
        <div className="groups">
          {layout && open === all[0] && <LaidOut {...shown} layout={layout} />}
          {open.groups.map(draw)}
          {error && <Pending error={error} />}
        </div>
      )}
    </>
  )
}
