import { useState, type FormEvent, type ReactNode } from 'react'
import type { Value } from '../../../src/schema/declarations/description.js'
import { formatWallClock, toWallClock } from '../base/format.js'
import { state } from '../base/state.js'
import { t } from '../base/translate.js'
import { Button } from '../components/button.js'
import { Callout } from '../components/callout.js'
import { Icon } from '../components/icon.js'
import { Popover } from '../components/popover.js'
import { Field } from '../values/field.js'
import { question } from '../values/question.js'

interface AsOfProps {
  asOf: string | null
  /** With '' the list is back at the present. */
  onChange: (asOf: string) => void
}

export function AsOfButton({ asOf, onChange }: AsOfProps): ReactNode {
  const label = (
    <>
      <Icon name="clock" /> {t('View as of')}
    </>
  )
  return (
    <Popover label={label} className="button quiet">
      {(close) => (
        <AsOfForm
          asOf={asOf}
          onChange={(chosen) => {
            close()
            onChange(chosen)
          }}
        />
      )}
    </Popover>
  )
}

function AsOfForm({ asOf, onChange }: AsOfProps): ReactNode {
  const [value, setValue] = useState<Value>(() =>
    asOf ? onWallClock(asOf) : toWallClock(new Date().toISOString()).replace(/\d\d$/, '00'),
  )
  const field = question(t('Date and time'), { type: 'instant' })
  const apply = (event: FormEvent): void => {
    event.preventDefault()
    onChange(String(value ?? ''))
  }
  return (
    <form className="stack filter-form" onSubmit={apply}>
      <h2>{t('View as of')}</h2>
      <p className="muted">{t('See what will be overdue or expired by then.')}</p>
      <Field field={field} value={value} onChange={setValue} />
      <Button kind="primary" type="submit">
        {t('View')}
      </Button>
    </form>
  )
}

export function AsOfBanner({ asOf, onChange }: AsOfProps): ReactNode {
  if (!asOf) return null
  const back = <Button onClick={() => onChange('')}>{t('Back to now')}</Button>
  const time = formatWallClock(onWallClock(asOf))
  return (
    <Callout tone="warning" icon="clock" actions={back}>
      <strong role="status">
        {t('Viewing as of {time} ({zone}).', { time, zone: state.timeZone })}
      </strong>{' '}
      {t(
        'The clock moves for computed values only, such as expired or overdue. Stored values are today’s, and whatever you open or change happens now.',
      )}
    </Callout>
  )
}

function onWallClock(asOf: string): string {
  return /^\d{4}-\d\d-\d\d$/.test(asOf) ? `${asOf}T00:00:00` : toWallClock(asOf)
}
