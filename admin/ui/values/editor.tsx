import { useState, type ReactNode } from 'react'
import type { Scalar } from '../../../src/schema/declarations/description.js'
import type { FieldView } from '../../protocol/protocol.js'
import { t } from '../base/translate.js'
import { Button, IconButton } from '../components/button.js'
import { BooleanEditor, ChoiceEditor, ChoicesEditor } from './choice-editors.js'
import type { EditorProps } from './editor-props.js'
import { FileEditor } from './file-editor.js'
import { dayShown, dayStored } from './last-day.js'
import { NumberEditor } from './number-editor.js'
import { isNumeric } from './record-values.js'
import { ReferenceEditor } from './reference-editor.js'
import { RowsEditor } from './rows-editor.js'
import { ColorEditor, JsonEditor, SecretEditor, TextEditor } from './text-editors.js'
import { TimeEditor } from './time-editor.js'
import './lists.css'

export function Editor(given: EditorProps): ReactNode {
  const props = { ...given, control: { ...attributesOf(given.field), ...given.control } }
  const { field, value } = props
  const { rows } = field as FieldView
  if (rows)
    return <RowsEditor {...props} value={value as Scalar} columns={rows} Cell={ScalarEditor} />
  if (field.type === 'reference') return <ReferenceEditor {...props} />
  if (field.type === 'bytes') return <FileEditor {...props} />
  if (!field.isList) return <ScalarEditor {...props} value={value as Scalar} />
  const ListOf =
    field.choices && !(Array.isArray(value) && value.some(Array.isArray))
      ? ChoicesEditor
      : ListEditor
  return <ListOf {...props} value={Array.isArray(value) ? value : []} />
}

/** Of a developer's `props`, those that an input can take. */
function attributesOf({ props = {} }: FieldView): object {
  const isTaken = ([name, value]: [string, unknown]): boolean =>
    name === 'style'
      ? typeof value === 'object'
      : typeof value !== 'object' && !/^(children|key|ref)$/.test(name)
  return Object.fromEntries(Object.entries(props).filter(isTaken))
}

function ScalarEditor(props: EditorProps<Scalar>): ReactNode {
  const { type, choices, widget } = props.field
  if (type === 'boolean') return <BooleanEditor {...props} />
  if (choices) return <ChoiceEditor {...props} />
  if (isNumeric(props.field)) return <NumberEditor {...props} />
  if (widget === 'lastDay') {
    const change = (day: Scalar): void => props.onChange(dayStored(props.field, day))
    return <TimeEditor {...props} value={dayShown(props.field, props.value)} onChange={change} />
  }
  if (type === 'date' || type === 'time' || type === 'instant') return <TimeEditor {...props} />
  if (type === 'json') return <JsonEditor {...props} />
  if (widget === 'secret') return <SecretEditor {...props} />
  return widget === 'color' ? <ColorEditor {...props} /> : <TextEditor {...props} />
}

function ListEditor({ field, value, onChange, control }: EditorProps<Scalar[]>): ReactNode {
  const [added, setAdded] = useState<number>()
  // In a list of lists, a new item has the shape of the others.
  const blankLike = (item?: Scalar): Scalar => {
    if (Array.isArray(item)) return item.map(blankLike) as unknown as Scalar
    return field.type === 'boolean' ? false : field.type === 'text' ? '' : null
  }
  const add = (): void => {
    setAdded(value.length)
    onChange([...value, blankLike(value[0])])
  }
  return (
    <div className="list-editor">
      {value.map((item, index) => {
        const label = t('{label}, item {number}', { label: field.label, number: index + 1 })
        const isList = Array.isArray(item)
        return (
          <div key={index}>
            <Editor
              field={{ ...field, label, isList, nullable: false }}
              value={item}
              onChange={(changed) => onChange(value.with(index, changed as Scalar))}
              control={{
                ...control,
                id: index === 0 ? control.id : undefined,
                'aria-label': label,
                autoFocus: index === added,
              }}
            />
            <IconButton
              icon="close"
              label={t('Remove {name}', { name: label })}
              onClick={() => onChange(value.toSpliced(index, 1))}
            />
          </div>
        )
      })}
      <Button icon="plus" onClick={add}>
        {Array.isArray(value[0]) ? t('Add a list') : t('Add an item')}
      </Button>
    </div>
  )
}
