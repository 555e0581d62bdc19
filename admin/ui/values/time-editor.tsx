import { useState, type ReactNode } from 'react'
import type { Scalar } from '../../../src/schema/description.js'
import type { EditorProps } from './editor-props.js'

/** Asks for seconds only where the value has some. The browser refuses a half-typed value. */
export function TimeEditor({ field, value, onChange, control }: EditorProps<Scalar>): ReactNode {
  const text = String(value ?? '')
  const [hasSeconds] = useState(/\d\d:\d\d:(?!00(\.0*)?$)/.test(text))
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
