import { useState, type ComponentType, type ReactNode } from 'react'
import type {
  FieldDescription,
  Scalar,
  Value,
  Values,
} from '../../../src/schema/declarations/description.js'
import { t } from '../base/translate.js'
import { Button, IconButton } from '../components/button.js'
import { changesIn, draftsOf, newDraft } from './draft.js'
import type { EditorProps } from './editor-props.js'
import { rowsIn } from './json-rows.js'
import { isNumeric } from './record-values.js'
import { JsonEditor } from './text-editors.js'
import './rows.css'

interface RowsEditorProps extends EditorProps<Scalar> {
  columns: FieldDescription[]
  Cell: ComponentType<EditorProps<Scalar>>
}

export function RowsEditor({ columns, Cell, ...props }: RowsEditorProps): ReactNode {
  const { field, value, onChange, control } = props
  const start = (): Values[] | undefined =>
    value === null
      ? field.required
        ? [newDraft(columns)]
        : []
      : rowsIn(String(value), columns)?.map((row) => draftsOf(columns, row))
  // The cells are kept as typed, until the value changes from outside.
  const [typed, setTyped] = useState(() => ({ value, rows: start() }))
  const [added, setAdded] = useState<number>()
  if (typed.value !== value) setTyped({ value, rows: start() })
  const { rows } = typed
  if (!rows) return <JsonEditor {...props} />

  const change = (changed: Values[]): void => {
    const json = JSON.stringify(changed.map((row) => changesIn(columns, row, {})))
    setTyped({ value: json, rows: changed })
    onChange(json)
  }
  const add = (): void => {
    setAdded(rows.length)
    change([...rows, newDraft(columns)])
  }
  const cell = (row: Values, index: number, column: FieldDescription): ReactNode => {
    const isFirst = column === columns[0]
    return (
      <Cell
        field={column}
        value={(row[column.name] ?? null) as Scalar}
        onChange={(typed: Value) => change(rows.with(index, { ...row, [column.name]: typed }))}
        control={{
          ...(isFirst && index === 0 ? control : {}),
          'aria-label': t('{label}, row {number}', { label: column.label, number: index + 1 }),
          autoFocus: isFirst && index === added,
        }}
      />
    )
  }
  return (
    <div className="json-rows editable">
      {rows.length > 0 && (
        <table>
          <thead>
            <tr>
              {columns.map((column) => (
                <th
                  key={column.name}
                  title={column.help}
                  className={isNumeric(column) ? 'narrow' : undefined}
                >
                  {column.label}
                </th>
              ))}
              <td />
            </tr>
          </thead>
          <tbody>
            {rows.map((row, index) => (
              <tr key={index}>
                {columns.map((column) => (
                  <td key={column.name} data-label={column.label}>
                    {cell(row, index, column)}
                  </td>
                ))}
                <td>
                  <IconButton
                    icon="trash"
                    label={t('Remove row {number}', { number: index + 1 })}
                    onClick={() => change(rows.toSpliced(index, 1))}
                  />
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
      <Button icon="plus" id={rows.length === 0 ? control.id : undefined} onClick={add}>
        {t('Add a row')}
      </Button>
    </div>
  )
}
