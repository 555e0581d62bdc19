import { useEffect, type ReactNode } from 'react'
import { Link } from 'react-router-dom'
import type { DaysAnswer } from '../../protocol/list-protocol.js'
import type { ListAnswer } from '../../protocol/protocol.js'
import { modelPath } from '../base/paths.js'
import { fieldsNamed } from '../base/state.js'
import { inSentence, t } from '../base/translate.js'
import { useAnswer } from '../base/use-answer.js'
import { Button, IconButton } from '../components/button.js'
import { Callout } from '../components/callout.js'
import { Pending } from '../components/empty.js'
import { Icon } from '../components/icon.js'
import { narrowingIn, type LayoutProps } from '../list/layouts.js'
import { ListFoot } from '../list/list-foot.js'
import { RecordTable } from '../list/record-table.js'
import { dayStored } from '../values/last-day.js'
import { addMonths, dayAt, filtersFor, formatDay, isDay, weeksAround, type Range } from './days.js'
import { MonthGrid } from './month-grid.js'
import './calendar.css'

// A fuller month shows a count for each day.
const MOST_IN_A_MONTH = 300

export function Calendar(props: LayoutProps): ReactNode {
  const { model, query, onChange, onTitles } = props
  const names = [model.calendar?.from ?? [], model.calendar?.to ?? []].flat()
  const [from, to] = fieldsNamed(model, names)
  const range = { from: from!, to }
  const today = dayAt(new Date().toISOString())
  const day = [query.get('day') ?? ''].find(isDay) ?? today
  const weeks = weeksAround(day)
  const [first, last] = [weeks[0]![0]!, weeks.at(-1)![6]!]
  const asked = new URLSearchParams([
    ...narrowingIn(query),
    ...filtersFor(range, first, last),
    ...orderOf(range),
    ['perPage', String(MOST_IN_A_MONTH)],
    ['fields', [...names, ...model.hideWhen].join()],
  ])
  const { answer, error, isLoading } = useAnswer<ListAnswer>(modelPath(model.name, 'list', asked))
  useEffect(() => answer && onTitles(answer.filterTitles), [answer, onTitles])
  const isFull = !!answer && answer.meta.total > MOST_IN_A_MONTH
  const counting = new URLSearchParams([...narrowingIn(query), ['first', first]])
  const days = useAnswer<DaysAnswer>(
    isFull ? modelPath(model.name, 'listDays', counting) : undefined,
  )
  const choose = (chosen: string): void => onChange({ day: chosen }, true)
  const problem = error ?? days.error
  return (
    <div className="calendar">
      <header>
        <h2 aria-live="polite">{formatDay(day, { month: 'long', year: 'numeric' })}</h2>
        <IconButton
          icon="left"
          label={t('Previous month')}
          onClick={() => choose(addMonths(day, -1))}
        />
        <Button onClick={() => choose(today)}>{t('Today')}</Button>
        <IconButton
          icon="right"
          label={t('Next month')}
          onClick={() => choose(addMonths(day, 1))}
        />
      </header>
      {problem && <Callout tone="bad">{problem}</Callout>}
      <div aria-busy={isLoading || days.isLoading}>
        <MonthGrid
          {...{ model, range, weeks, today }}
          chosen={day}
          records={isFull || error ? [] : (answer?.records ?? [])}
          counts={days.answer?.counts}
          onChoose={choose}
        />
      </div>
      <Day {...props} {...{ range, day }} />
    </div>
  )
}

function Day(props: LayoutProps & { range: Range; day: string }): ReactNode {
  const { model, query, columns, range, day, onChange, CellEditor } = props
  const asked = new URLSearchParams([
    ...query,
    ...filtersFor(range, day, day),
    ...(query.has('sortBy') ? [] : orderOf(range)),
    ...(query.has('perPage') ? [] : [['perPage', '25']]),
  ])
  const { answer, error, isLoading } = useAnswer<ListAnswer>(modelPath(model.name, 'list', asked), {
    delayMs: 100,
  })
  const { name, type, editable } = range.from
  const start = { [name]: type === 'date' ? dayStored(range.from, day) : `${day}T09:00:00` }
  return (
    <>
      <header>
        <h2>{formatDay(day, { dateStyle: 'full' })}</h2>
        {model.can.create && editable !== 'never' && (
          <Link className="button" to={modelPath(model.name, 'new', start)}>
            <Icon name="plus" />
            {t('Add on this day')}
          </Link>
        )}
      </header>
      {error || !answer ? (
        <Pending error={error} />
      ) : answer.records.length === 0 ? (
        <p className="muted" aria-busy={isLoading}>
          {t('No {things} on this day.', { things: inSentence(model.pluralLabel) })}
        </p>
      ) : (
        <>
          <RecordTable {...{ model, columns, answer, isLoading, CellEditor }} onSort={onChange} />
          {answer.meta.total > answer.records.length && <ListFoot {...{ answer, onChange }} />}
        </>
      )}
    </>
  )
}

function orderOf({ from }: Range): string[][] {
  return from.sortable ? Object.entries({ sortBy: from.name, direction: 'asc' }) : []
}
