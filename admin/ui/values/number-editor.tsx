import { useEffect, useRef, useState, type ReactNode } from 'react'
import type { Scalar } from '../../../src/schema/declarations/description.js'
import { t } from '../base/translate.js'
import { Button } from '../components/button.js'
import { DECIMAL_MARK, isWhole } from './draft.js'
import type { EditorProps } from './editor-props.js'
import { readingsOf } from './typed-number.js'

/** A text box, since a number box rounds long values and changes under the mouse wheel. */
export function NumberEditor({ field, value, onChange, control }: EditorProps<Scalar>): ReactNode {
  const element = useRef<HTMLInputElement>(null)
  const [start] = useState(value)
  const text = String(value ?? '')
  const readings = value === start || isWhole(field) ? undefined : readingsOf(text, DECIMAL_MARK)
  const question =
    readings && t('Do you mean {one} or {other}?', { one: readings[0], other: readings[1] })
  useEffect(() => element.current?.setCustomValidity(question ?? ''), [question])
  return (
    <>
      <input
        {...control}
        ref={element}
        className={text.length > 24 ? undefined : 'short'}
        autoComplete="off"
        value={text}
        onChange={({ target }) => onChange(target.value || null)}
      />
      {readings && (
        <p className="readings" role="status">
          {question}
          {readings.map((reading) => (
            <Button key={reading} onClick={() => onChange(reading)}>
              {reading}
            </Button>
          ))}
        </p>
      )}
    </>
  )
}
