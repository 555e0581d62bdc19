import type { ReactNode } from 'react'
import type { FileView } from '../../protocol/import-protocol.js'
import { t } from '../base/translate.js'
import { Callout } from '../components/callout.js'
import { Section } from '../components/page.js'
import type { OptionsProps } from './questions.js'

const LEFT_OUT = {
  unknown: t('Leave out (not recognised)'),
  readOnly: t('Leave out (read-only)'),
  second: t('Leave out (given by another column)'),
  chosen: t('Leave out'),
}

export function ColumnMapping({
  view,
  options,
  onChange,
}: OptionsProps & { view: FileView }): ReactNode {
  const choose = (place: string, target: string): void =>
    onChange({ map: { ...options.map, [place]: target }, key: undefined })
  return (
    <Section title={t('Columns')}>
      {view.problems.map((problem) => (
        <Callout key={problem} tone="bad">
          {problem}
        </Callout>
      ))}
      {view.notes.length > 0 && <p className="nothing">{view.notes.join(' ')}</p>}
      <div className="table-frame">
        <table className="stacks mapping">
          <thead>
            <tr>
              <th>{t('In the file')}</th>
              <th>{t('First values')}</th>
              <th>{t('Import as')}</th>
            </tr>
          </thead>
          <tbody>
            {view.columns.map(({ header, samples, target, skip }, index) => {
              const place = `#${index + 1}`
              const name = header || t('Column {number}', { number: index + 1 })
              const value = options.map?.[place] ?? target
              return (
                <tr key={place}>
                  <td className="lead">{name}</td>
                  <td className="wraps muted">{samples.join(' · ')}</td>
                  <td className="wraps">
                    <select
                      aria-label={t('Import {name} as', { name })}
                      className={
                        !value && skip === 'unknown' && !view.asked ? 'unmapped' : undefined
                      }
                      value={value}
                      onChange={(event) => choose(place, event.target.value)}
                    >
                      <option value="">
                        {view.asked && skip === 'unknown'
                          ? t('Ask me what it means')
                          : LEFT_OUT[skip ?? 'chosen']}
                      </option>
                      {view.targets.map((choice) => (
                        <option key={choice.value} value={choice.value}>
                          {choice.label}
                        </option>
                      ))}
                    </select>
                  </td>
                </tr>
              )
            })}
          </tbody>
        </table>
      </div>
    </Section>
  )
}
