import { useEffect, useId, useState, type KeyboardEvent, type ReactNode } from 'react'
import type { FieldView, ListAnswer, RecordView } from '../../protocol/protocol.js'
import { ActionDialog } from '../actions/action-dialog.js'
import { locale } from '../base/language.js'
import { modelPath, recordPath } from '../base/paths.js'
import { fieldsNamed } from '../base/state.js'
import { t } from '../base/translate.js'
import { useAnswer } from '../base/use-answer.js'
import { Button } from '../components/button.js'
import { Pending } from '../components/empty.js'
import { Pager } from '../components/pager.js'
import { walkWithArrows } from '../components/popover.js'
import type { LayoutProps } from '../list/layouts.js'
import { Card } from './card.js'
import { useMoves, type Lane, type Moves } from './use-moves.js'
import './board.css'

const CARDS = 20

export function Board(props: LayoutProps): ReactNode {
  const { model, query, columns } = props
  const field = fieldsNamed(model, [model.board?.by ?? ''])[0]!
  const moves = useMoves(model, field)
  const [dragged, setDragged] = useState<RecordView>()
  const lanes = lanesOf(field)
  const { asking } = moves
  return (
    <>
      <div className="board" onKeyDown={walkAcross}>
        {lanes.map((lane) => (
          <Column
            key={`${lane.value} ${query}`}
            {...props}
            {...{ field, lane, lanes, moves, dragged }}
            columns={columns.filter((column) => column !== field)}
            onDrag={setDragged}
          />
        ))}
      </div>
      {asking && (
        <ActionDialog
          action={asking.action}
          subject={asking.record.title}
          path={recordPath(model.name, asking.record.id, asking.action.name)}
          onClose={moves.endAsking}
        />
      )}
    </>
  )
}

function lanesOf({ choices, type, label, nullable }: FieldView): Lane[] {
  const answers = [
    { value: 'false', label: t('No') },
    { value: 'true', label: t('Yes') },
  ]
  const lanes =
    type === 'boolean'
      ? answers.map((answer) => ({ ...answer, label: `${label}: ${answer.label}` }))
      : (choices ?? [])
  return nullable ? [{ value: null, label: t('Not set') }, ...lanes] : lanes
}

/** Left and right go to the nearest card of the next column that has any. */
function walkAcross(event: KeyboardEvent<HTMLElement>): void {
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key]
  const target = event.target as HTMLElement
  const lists = [...event.currentTarget.querySelectorAll('section')]
    .map((section) => [...section.querySelectorAll<HTMLElement>('.card-link')])
    .filter((cards) => cards.length > 0)
  const here = lists.findIndex((cards) => cards.includes(target))
  if (!step || here < 0 || event.altKey || event.metaKey) return
  event.preventDefault()
  const there = lists[here + step] ?? []
  there[Math.min(lists[here]!.indexOf(target), there.length - 1)]?.focus()
}

interface ColumnProps extends LayoutProps {
  field: FieldView
  lane: Lane
  lanes: Lane[]
  moves: Moves
  dragged?: RecordView
  onDrag: (record?: RecordView) => void
}

function Column(props: ColumnProps): ReactNode {
  const { model, query, field, lane, moves, dragged, onDrag, onTitles } = props
  const id = useId()
  const [page, setPage] = useState(1)
  // A group of its own leaves staff's filter on the same field in force.
  const filter = `filters.board|${field.name}`
  const asked = new URLSearchParams([
    ...[...query].filter(([key]) => key !== 'page' && key !== 'perPage'),
    lane.value === null ? [`${filter}~~empty`, 'true'] : [`${filter}~~is`, lane.value],
    ...Object.entries({ page: String(page), perPage: String(CARDS) }),
  ])
  const { answer, error, isLoading } = useAnswer<ListAnswer>(modelPath(model.name, 'list', asked))
  useEffect(() => answer && onTitles(answer.filterTitles), [answer, onTitles])
  const takes = dragged && moves.mayMove(dragged, lane)
  const isNeeded = lane.value !== null || error || answer?.meta.total
  if (!isNeeded) return null
  return (
    <section
      aria-labelledby={id}
      className={takes ? 'takes' : undefined}
      onKeyDown={(event) => walkWithArrows(event, '.card-link')}
      onDragOver={(event) => takes && event.preventDefault()}
      onDrop={(event) => {
        event.preventDefault()
        if (takes) moves.move(dragged, lane)
        onDrag()
      }}
    >
      <header>
        <h2 id={id}>{lane.label}</h2>
        <span className="count">
          {answer?.meta.totalIsEstimate && '≈ '}
          {answer?.meta.total.toLocaleString(locale)}
        </span>
      </header>
      {error || !answer ? (
        <Pending error={error} />
      ) : (
        <>
          <ul aria-busy={isLoading}>
            {answer.records.map((record) => (
              <Card key={record.id} {...props} record={record} />
            ))}
          </ul>
          {answer.records.length === 0 && page > 1 ? (
            <Button onClick={() => setPage(1)}>{t('Go to the first page')}</Button>
          ) : (
            answer.meta.total > CARDS && (
              <Pager {...answer.meta} shown={answer.records.length} onPage={setPage} />
            )
          )}
        </>
      )}
    </section>
  )
}
