import { useId, type ReactNode } from 'react'
import { t } from '../base/translate.js'
import type { Period, PeriodKind } from './periods.js'

const USUAL_DAYS = 7

interface PeriodFieldsProps {
  /** Absent for fixed dates. */
  period?: Period
  onChange: (period?: Period) => void
}

export function PeriodFields({ period, onChange }: PeriodFieldsProps): ReactNode {
  const id = useId()
  const kinds: Record<PeriodKind, string> = {
    today: t('Today'),
    next: t('In the next … days'),
    last: t('In the last … days'),
    past: t('Before today'),
    future: t('After today'),
  }
  const choose = (kind: string): void =>
    onChange(kind ? { kind: kind as PeriodKind, days: period?.days || USUAL_DAYS } : undefined)
  return (
    <>
      <div className="field">
        <label htmlFor={id}>{t('When')}</label>
        <select id={id} value={period?.kind ?? ''} onChange={({ target }) => choose(target.value)}>
          <option value="">{t('Between fixed dates')}</option>
          {Object.entries(kinds).map(([kind, label]) => (
            <option key={kind} value={kind}>
              {label}
            </option>
          ))}
        </select>
      </div>
      {(period?.kind === 'next' || period?.kind === 'last') && (
        <div className="field">
          <label htmlFor={`${id}-days`}>{t('Days')}</label>
          <input
            id={`${id}-days`}
            type="number"
            {...{ min: 1, max: 99_999, required: true }}
            value={period.days || ''}
            onChange={({ target }) => onChange({ ...period, days: Number(target.value) })}
          />
          <p className="help">{t('Today is included as well.')}</p>
        </div>
      )}
    </>
  )
}
