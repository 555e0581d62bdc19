import { useEffect, useRef, type KeyboardEvent, type ReactNode } from 'react'
import { Link } from 'react-router-dom'
import { addDays } from '../../../src/values/days.js'
import type { ModelView, RecordView } from '../../protocol/protocol.js'
import { toWallClock } from '../base/format.js'
import { locale } from '../base/language.js'
import { pathOfRecord } from '../base/paths.js'
import { counted, t } from '../base/translate.js'
import { addMonths, daysOf, formatDay, type Range } from './days.js'

const MOST_IN_A_DAY = 3
const DAYS: Record<string, number | undefined> = {
  ArrowLeft: -1,
  ArrowRight: 1,
  ArrowUp: -7,
  ArrowDown: 7,
}
const MONTHS: Record<string, number | undefined> = { PageUp: -1, PageDown: 1 }

interface GridProps {
  model: ModelView
  range: Range
  weeks: string[][]
  chosen: string
  today: string
  records: RecordView[]
  /** In place of the records, where those are too many. */
  counts?: Record<string, number>
  onChoose: (day: string) => void
}

/** One stop for the Tab key. The chosen day's records stand in full below it. */
export function MonthGrid(props: GridProps): ReactNode {
  const { model, range, weeks, chosen, today, records, counts, onChoose } = props
  const table = useRef<HTMLTableElement>(null)
  const wanted = useRef<string>()
  useEffect(() => {
    if (wanted.current !== chosen) return
    wanted.current = undefined
    table.current?.querySelector<HTMLElement>('[aria-pressed=true]')?.focus()
  }, [chosen])
  const walk = (event: KeyboardEvent): void => {
    const [days, months] = [DAYS[event.key], MONTHS[event.key]]
    if ((!days && !months) || event.altKey || event.metaKey) return
    event.preventDefault()
    const start = wanted.current ?? chosen
    wanted.current = days ? addDays(start, days) : addMonths(start, months ?? 0)
    onChoose(wanted.current)
  }
  const spans = records.map((record) => ({ record, days: daysOf(record, range) }))
  const cell = (day: string): ReactNode => {
    const here = spans.filter(({ days: [first, last] }) => first <= day && day <= last)
    const count = counts?.[day] ?? here.length
    const shown = here.slice(0, MOST_IN_A_DAY)
    const name = formatDay(day, { dateStyle: 'full' })
    return (
      <td
        key={day}
        className={day.slice(0, 7) === chosen.slice(0, 7) ? undefined : 'outside'}
        onClick={({ target }) => (target as Element).closest('a') ?? onChoose(day)}
      >
        <button
          type="button"
          tabIndex={day === chosen ? 0 : -1}
          aria-pressed={day === chosen}
          aria-current={day === today ? 'date' : undefined}
          aria-label={count > 0 ? `${name}: ${counted(count, model)}` : name}
        >
          {Number(day.slice(8))}
        </button>
        {shown.map(({ record, days: [first] }) => (
          <Link key={record.id} tabIndex={-1} title={record.title} to={pathOfRecord(model, record)}>
            {range.from.type === 'instant' && first === day && (
              <b>{toWallClock(String(record.params[range.from.name])).slice(11, 16)} </b>
            )}
            {record.title}
          </Link>
        ))}
        {count > shown.length && (
          <small className="more">
            {counts ? counted(count, model) : t('{count} more', { count: count - shown.length })}
          </small>
        )}
        {count > 0 && (
          <small className="tally">{count.toLocaleString(locale, { notation: 'compact' })}</small>
        )}
      </td>
    )
  }
  return (
    <table ref={table} className="month" onKeyDown={walk}>
      <caption className="unseen">
        {t('The arrow keys choose a day, and Page Up and Page Down a month.')}
      </caption>
      <thead>
        <tr>
          {weeks[0]?.map((day) => (
            <th key={day}>{formatDay(day, { weekday: 'short' })}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {weeks.map((week) => (
          <tr key={week[0]}>{week.map(cell)}</tr>
        ))}
      </tbody>
    </table>
  )
}
