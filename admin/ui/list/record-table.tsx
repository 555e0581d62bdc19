import type { ComponentType, MouseEvent, ReactNode } from 'react'
import { Link, useNavigate } from 'react-router-dom'
import type { FieldDescription } from '../../../src/schema/declarations/description.js'
import type { FieldView, ListAnswer, ModelView, RecordView } from '../../protocol/protocol.js'
import { HostedProperty } from '../adminjs/property.js'
import { pathOfRecord } from '../base/paths.js'
import { allows } from '../base/state.js'
import { t } from '../base/translate.js'
import { Icon } from '../components/icon.js'
import { walkWithArrows } from '../components/popover.js'
import { isNumeric } from '../values/record-values.js'
import { ValueView } from '../values/value-view.js'
import { detailsAmong, statusAmong } from './brief-row.js'
import { fromList } from './last-list.js'
import './lists.css'

export type Order = Pick<ListAnswer['meta'], 'sortBy' | 'direction'>

interface Selection {
  ids: string[]
  onChange: (ids: string[]) => void
}

export interface CellProps {
  model: ModelView
  record: RecordView
  field: FieldView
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
  /** With it, the fields of `editInList` can be changed here. */
  CellEditor?: ComponentType<CellProps>
  foot?: ReactNode
}

export function RecordTable(props: TableProps): ReactNode {
  const { columns, answer, isLoading, onSort, selection, foot } = props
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
              <Heading
                key={field.name}
                {...{ field, onSort }}
                className={classOf(props, field, index)}
                order={answer.meta}
              />
            ))}
          </tr>
        </thead>
        <tbody>
          {answer.records.map((record) => (
            <Row key={record.id} {...props} record={record} />
          ))}
        </tbody>
        {foot}
      </table>
    </div>
  )
}

interface HeadingProps extends Pick<TableProps, 'onSort'> {
  field: FieldDescription
  className: string
  order: Order
}

function Heading({ field, className, order, onSort }: HeadingProps): ReactNode {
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

function Row(props: TableProps & { record: RecordView }): ReactNode {
  const { model, columns, record, selection, listQuery, CellEditor } = props
  const status = statusAmong(columns.slice(1))
  const details = detailsAmong(
    columns.slice(1).filter((field) => field !== status),
    record,
  )
  const navigate = useNavigate()
  const path = listQuery ? fromList(model, record, listQuery) : pathOfRecord(model, record)
  const isSelected = selection?.ids.includes(record.id) ?? false
  const open = ({ target, currentTarget }: MouseEvent): void => {
    // A component's dialog is elsewhere in the page, but its clicks arrive here too.
    const isForOther =
      !currentTarget.contains(target as Element) ||
      (target as Element).closest('a, button, input, label, select, textarea, .select, .popover') ||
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
        const part = field === status ? 'status' : details.includes(field) ? 'detail' : ''
        const className = `${classOf(props, field, index)} ${part}`.trim()
        if (field.components?.list) {
          return (
            <td key={field.name} className={className} data-label={field.label}>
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
          <td key={field.name} className={className} data-label={field.label}>
            {index > 0 ? (
              <span>{value}</span>
            ) : (
              <Link className="row-link" to={path}>
                {value}
              </Link>
            )}
            {CellEditor && isChanged(props, field) && allows(record, 'edit') && (
              <CellEditor {...{ model, record, field }} />
            )}
          </td>
        )
      })}
    </tr>
  )
}

function isChanged({ model, CellEditor }: TableProps, field: FieldView): boolean {
  const isDeclared = model.editInList?.includes(field.name) ?? false
  return !!CellEditor && isDeclared && model.can.edit && !field.components?.list
}

function classOf(table: TableProps, field: FieldView, index: number): string {
  const { type, target } = field
  const classes = {
    lead: index === 0,
    number: index > 0 && isNumeric(field),
    // On a phone such a value needs no label.
    plain: target || type === 'text' || type === 'enum',
    roomy: type === 'instant',
    changeable: isChanged(table, field),
  }
  return Object.entries(classes)
    .flatMap(([name, applies]) => (applies ? name : []))
    .join(' ')
}
