import { useState, type ReactNode } from 'react'
import type { Scalar } from '../../../src/schema/declarations/description.js'
import type { EditorProps } from './editor-props.js'
import { NumberEditor } from './text-editors.js'

// A picker would show infinity, 24:00 or a day before Christ as empty.
const BEYOND_PICKER = /infinity|BC$|^\d{5}|^24:/

/** Asks for seconds only where the value has some. The browser refuses a half-typed value. */
export function TimeEditor({ field, value, onChange, control }: EditorProps<Scalar>): ReactNode {
  const text = String(value ?? '')
  const [hasSeconds] = useState(/\d\d:\d\d:(?!00(\.0*)?$)/.test(text))
  const [isTyped] = useState(BEYOND_PICKER.test(text))
  if (isTyped) return <NumberEditor {...{ field, value, onChange, control }} />
  const isDate = field.type === 'date'
  const change = (typed: string): void => {
    const lacksSeconds = /(^|T)\d\d:\d\d$/.test(typed)
    onChange(lacksSeconds ? `${typed}:00` : typed || null)
  }
  return (
    <input
      {...control}
      className="short"
      type={field.type === 'instant' ? 'datetime-local' : field.type}
      max={{ date: '9999-12-31', instant: '9999-12-31T23:59:59' }[field.type as string]}
      step={hasSeconds && !isDate ? 'any' : undefined}
      value={hasSeconds ? text.replace(/(\.\d{3})\d+/, '$1') : text.replace(/(:\d\d):00.*/, '$1')}
      onChange={({ target }) => change(target.value)}
    />
  )
}
