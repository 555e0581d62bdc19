import type { ReactNode } from 'react'
import type { ImportReport } from '../../../src/import/report.js'
import { locale } from '../base/language.js'
import { serverText, t } from '../base/translate.js'
import { Badge } from '../components/badge.js'
import { Callout } from '../components/callout.js'
import { Warnings } from '../components/report.js'

const MOST_WARNINGS = 3
const OUTCOMES = {
  created: { label: t('New'), tone: 'good' },
  updated: { label: t('Changed'), tone: 'warning' },
  unchanged: { label: t('Unchanged'), tone: 'neutral' },
  rejected: { label: t('Rejected'), tone: 'bad' },
} as const
/** The labels in “Name: Ada · City: Bonn”. The values stay as the file has them. */
const CHANGED_FIELD = /(?<=^| · )[^:·]+(?=: )/g

/** The counts, the rejected rows, and a few of the others. */
export function ImportFigures({ report }: { report: ImportReport }): ReactNode {
  const { rejections, examples, warnings, warned, outlook = [] } = report
  const lines = [
    ...rejections.map(({ line, column, value, reason, name }) => ({
      line,
      outcome: 'rejected' as const,
      title: name ?? [column, value].filter(Boolean).join(': '),
      cell: name && [column, value].filter(Boolean).join(': '),
      detail: reason,
    })),
    ...examples.map((example) => ({
      ...example,
      cell: undefined,
      detail: example.detail.replace(CHANGED_FIELD, serverText),
    })),
  ]
  const isPartial =
    new Set(lines.map(({ line }) => line)).size < report.rejected + report.created + report.updated
  const count = warned - MOST_WARNINGS
  return (
    <>
      <dl className="import-figures">
        {Object.entries(OUTCOMES).map(([name, { label, tone }]) => {
          const figure = report[name as keyof typeof OUTCOMES]
          return (
            <div key={name} className={figure > 0 ? tone : undefined}>
              <dt>{label}</dt>
              <dd>{figure.toLocaleString(locale)}</dd>
            </div>
          )
        })}
      </dl>
      {outlook.map((sentence) => (
        <Callout key={sentence}>{serverText(sentence)}</Callout>
      ))}
      <Warnings
        warnings={[
          ...warnings
            .slice(0, MOST_WARNINGS)
            .map((warning) => t('Line {line}: {message}', warning)),
          ...(count > 0 ? [t('More rows with a warning: {count}', { count })] : []),
        ]}
      />
      {lines.length > 0 && (
        <div className="table-frame outlined" tabIndex={0}>
          <table className="stacks import-lines">
            <thead>
              <tr>
                <th>{t('Line')}</th>
                <th>{t('Result')}</th>
                <th>{t('Record or cell')}</th>
                <th>{t('Details')}</th>
              </tr>
            </thead>
            <tbody>
              {lines.map(({ line, outcome, title, cell, detail }, index) => (
                <tr key={index}>
                  <td data-label={t('Line')}>{line}</td>
                  <td>
                    <Badge tone={OUTCOMES[outcome].tone}>{OUTCOMES[outcome].label}</Badge>
                  </td>
                  <td className="lead">{title}</td>
                  <td className="wraps">
                    {cell && <div className="muted">{cell}</div>}
                    {detail}
                  </td>
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      )}
      {isPartial && <p className="muted">{t('These are the first rows of each kind.')}</p>}
    </>
  )
}
