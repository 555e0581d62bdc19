import type { MouseEvent, ReactNode } from 'react'
import { Link, useNavigate } from 'react-router-dom'
import type { FieldDescription } from '../../../src/schema/declarations/description.js'
import type { FieldView, ListAnswer, ModelView, RecordView } from '../../protocol/protocol.js'
import { HostedProperty } from '../adminjs/property.js'
import { pathOfRecord } from '../base/paths.js'
import { t } from '../base/translate.js'
import { Icon } from '../components/icon.js'
import { walkWithArrows } from '../components/popover.js'
import { isNumeric } from '../values/record-values.js'
import { ValueView } from '../values/value-view.js'
import { fromList } from './last-list.js'

export type Order = Pick<ListAnswer['meta'], 'sortBy' | 'direction'>

interface Selection {
  ids: string[]
  onChange: (ids: string[]) => void
}

interface TableProps {
  model: ModelView
  columns: FieldView[]
  answer: ListAnswer
  isLoading: boolean
  onSort: (order: Order) => void
  selection?: Selection
  /** The address of the list that the rows' pages step through. */
  listQuery?: URLSearchParams
}

export function RecordTable(props: TableProps): ReactNode {
  const { columns, answer, isLoading, onSort, selection } = props
  const all = answer.records.map(({ id }) => id)
  const count = selection?.ids.length ?? 0
  return (
    <div className="table-frame" aria-busy={isLoading}>
      <table className="stacks records" onKeyDown={(event) => walkWithArrows(event, '.row-link')}>
        <thead>
          <tr data-label={t('Sort by:')}>
            {selection && (
              <th className="select">
                <input
                  type="checkbox"
                  aria-label={t('Select all on this page')}
                  checked={count === all.length}
                  ref={(box) => void (box && (box.indeterminate = count > 0 && count < all.length))}
                  onChange={({ target }) => selection.onChange(target.checked ? all : [])}
                />
              </th>
            )}
            {columns.map((field, index) => (
              <Heading key={field.name} {...{ field, index, onSort }} order={answer.meta} />
            ))}
          </tr>
        </thead>
        <tbody>
          {answer.records.map((record) => (
            <Row key={record.id} {...props} record={record} />
          ))}
        </tbody>
      </table>
    </div>
  )
}

interface HeadingProps extends Pick<TableProps, 'onSort'> {
  field: FieldDescription
  index: number
  order: Order
}

function Heading({ field, index, order, onSort }: HeadingProps): ReactNode {
  const className = classOf(field, index)
  if (!field.sortable) return <th className={className}>{field.label}</th>
  const isSorted = order.sortBy === field.name
  const rises = isSorted && order.direction === 'asc'
  return (
    <th className={className} aria-sort={isSorted ? (rises ? 'ascending' : 'descending') : 'none'}>
      <button
        type="button"
        onClick={() => onSort({ sortBy: field.name, direction: rises ? 'desc' : 'asc' })}
      >
        {field.label}
        {isSorted && <Icon name={rises ? 'up' : 'down'} />}
      </button>
    </th>
  )
}

function Row({
  model,
  columns,
  record,
  selection,
  listQuery,
}: TableProps & { record: RecordView }): ReactNode {
  const navigate = useNavigate()
  const path = listQuery ? fromList(model, record, listQuery) : pathOfRecord(model, record)
  const isSelected = selection?.ids.includes(record.id) ?? false
  const open = ({ target, currentTarget }: MouseEvent): void => {
    // A component's dialog is elsewhere in the page, but its clicks arrive here too.
    const isForOther =
      !currentTarget.contains(target as Element) ||
      (target as Element).closest('a, button, input, label, select, textarea, .select') ||
      getSelection()?.toString()
    if (!isForOther) navigate(path)
  }
  const toggle = ({ ids, onChange }: Selection): void =>
    onChange(isSelected ? ids.filter((id) => id !== record.id) : [...ids, record.id])
  return (
    <tr className={isSelected ? 'selected' : undefined} onClick={open}>
      {selection && (
        <td className="select">
          <input
            type="checkbox"
            aria-label={t('Select {title}', { title: record.title })}
            checked={isSelected}
            onChange={() => toggle(selection)}
          />
        </td>
      )}
      {columns.map((field, index) => {
        if (field.components?.list) {
          return (
            <td key={field.name} className={classOf(field, index)} data-label={field.label}>
              <HostedProperty {...{ model, record, field }} where="list" />
              {index === 0 && (
                <Link className="row-link unseen" to={path}>
                  {record.title}
                </Link>
              )}
            </td>
          )
        }
        const value = (
          <ValueView {...{ model: model.name, record, field }} isBrief isPlain={!index} />
        )
        return (
          <td key={field.name} className={classOf(field, index)} data-label={field.label}>
            {index > 0 ? (
              <span>{value}</span>
            ) : (
              <Link className="row-link" to={path}>
                {value}
              </Link>
            )}
          </td>
        )
      })}
    </tr>
  )
}

function classOf(field: FieldDescription, index: number): string | undefined {
  if (index === 0) return 'lead'
  const isLong = field.widget === 'email' || field.widget === 'textarea' || field.isList
  if (isLong || field.type === 'instant') return 'roomy'
  return isNumeric(field) ? 'number' : undefined
}
