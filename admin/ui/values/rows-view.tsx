import type { ReactNode } from 'react'
import type { FieldDescription, Values } from '../../../src/schema/declarations/description.js'
import { isNumeric } from './record-values.js'
import './rows.css'

interface RowsViewProps {
  columns: FieldDescription[]
  rows: Values[]
  isBrief?: boolean
  cell: (row: Values, column: FieldDescription) => ReactNode
}

const MOST_BRIEF = 5

export function RowsView({ columns, rows, isBrief, cell }: RowsViewProps): ReactNode {
  if (isBrief) {
    const named = rows.slice(0, MOST_BRIEF).map((row, index) => (
      <span key={index}>
        {index > 0 && ', '}
        {columns.map((column, place) => (
          <span key={column.name} className={place > 0 ? 'muted' : undefined} title={column.label}>
            {place > 0 && ' '}
            {cell(row, column)}
          </span>
        ))}
      </span>
    ))
    return [...named, rows.length > MOST_BRIEF && ', …']
  }
  const classOf = (column: FieldDescription): string | undefined =>
    isNumeric(column) ? 'number' : undefined
  return (
    <div className="json-rows">
      <table>
        <thead>
          <tr>
            {columns.map((column) => (
              <th key={column.name} className={classOf(column)}>
                {column.label}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <tr key={index}>
              {columns.map((column) => (
                <td key={column.name} className={classOf(column)}>
                  {cell(row, column)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  )
}
