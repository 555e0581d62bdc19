import { useRef, useState, type ReactNode } from 'react'
import type { Scalar } from '../../../src/schema/description.js'
import { Button } from '../components/button.js'
import { t } from '../translate.js'
import type { EditorProps } from './editor-props.js'
import { formatSize } from './format.js'

/** A stored file is held as its size, and a chosen one as base64 text. */
export function FileEditor({ field, value, onChange, control }: EditorProps<Scalar>): ReactNode {
  const element = useRef<HTMLInputElement>(null)
  const [stored] = useState(value)
  const [fault, setFault] = useState<string>()
  const read = (file: File | undefined): void => {
    setFault(undefined)
    if (!file) return onChange(stored)
    const reader = new FileReader()
    reader.onload = () => onChange((reader.result as string).replace(/^data:(.*;base64,)?/, ''))
    reader.onerror = () => setFault(t('{name} could not be read.', { name: file.name }))
    reader.readAsDataURL(file)
  }
  const clear = (): void => {
    element.current!.value = ''
    onChange(null)
  }
  return (
    <div className="file-editor">
      <input
        {...control}
        ref={element}
        type="file"
        onChange={({ target }) => read(target.files?.[0])}
      />
      {typeof value === 'number' && (
        <span className="muted">{t('Stored now: {size}', { size: formatSize(value) })}</span>
      )}
      {field.nullable && value !== null && <Button onClick={clear}>{t('Remove the file')}</Button>}
      {fault && <p className="error">{fault}</p>}
    </div>
  )
}
