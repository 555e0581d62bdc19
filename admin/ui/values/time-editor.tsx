import { useState, type ReactNode } from 'react'
import type { Scalar } from '../../../src/schema/declarations/description.js'
import { t } from '../base/translate.js'
import type { EditorProps } from './editor-props.js'
import { NumberEditor } from './number-editor.js'

// A picker would show infinity, 24:00 or a day before Christ as empty.
const BEYOND_PICKER = /infinity|BC$|^\d{5}|^24:/

const MIDNIGHT = '00:00:00'

export function TimeEditor(props: EditorProps<Scalar>): ReactNode {
  const [isTyped] = useState(BEYOND_PICKER.test(String(props.value ?? '')))
  if (isTyped) return <NumberEditor {...props} />
  return props.field.type === 'instant' ? <InstantEditor {...props} /> : <Picker {...props} />
}

/** Two boxes, because a single one takes no date without its time. Without one it is the day's start. */
function InstantEditor({ field, value, onChange, control }: EditorProps<Scalar>): ReactNode {
  const [day = '', stored = ''] = String(value ?? '').split('T')
  // What the second box holds while there is no day yet, or it is empty.
  const [typed, setTyped] = useState<string>(stored)
  const time = day && stored !== (typed || MIDNIGHT) ? stored : typed
  const change = (newDay: Scalar, newTime: Scalar): void => {
    setTyped(String(newTime ?? ''))
    onChange(newDay ? `${newDay}T${newTime || MIDNIGHT}` : null)
  }
  const timeLabel = t('Time of “{label}”', { label: control['aria-label'] ?? field.label })
  return (
    <div className="instant-editor">
      <Picker
        field={{ ...field, type: 'date' }}
        value={day}
        onChange={(picked) => change(picked, time)}
        control={control}
      />
      <Picker
        field={{ ...field, type: 'time' }}
        value={time}
        onChange={(picked) => change(day, picked)}
        control={{ 'aria-label': timeLabel, 'aria-invalid': control['aria-invalid'] }}
      />
    </div>
  )
}

/** Asks for seconds only where the value has some. The browser refuses a half-typed value. */
function Picker({ field, value, onChange, control }: EditorProps<Scalar>): ReactNode {
  const text = String(value ?? '')
  const [hasSeconds] = useState(/\d\d:\d\d:(?!00(\.0*)?$)/.test(text))
  return (
    <input
      {...control}
      className="short"
      type={field.type}
      max={field.type === 'date' ? '9999-12-31' : undefined}
      step={hasSeconds ? 'any' : undefined}
      value={hasSeconds ? text.replace(/(\.\d{3})\d+/, '$1') : text.replace(/(:\d\d):00.*/, '$1')}
      onChange={({ target }) => onChange(target.value.replace(/^\d\d:\d\d$/, '$&:00') || null)}
    />
  )
}
