import { useRef, useState, type ReactNode } from 'react'
import { formatSize } from '../base/format.js'
import { t } from '../base/translate.js'
import { Button } from '../components/button.js'
import { isBlank } from './draft.js'
import type { EditorProps } from './editor-props.js'
import { PICTURE_TYPES, picturePath } from './picture.js'

/** A stored file is held as its size, and a chosen one as base64 text. A list is replaced whole. */
export function FileEditor(props: EditorProps): ReactNode {
  const { field, value, onChange, control } = props
  const isPicture = field.widget === 'picture'
  const element = useRef<HTMLInputElement>(null)
  const [stored] = useState(value)
  const [fault, setFault] = useState<string>()
  const sizes = [value].flat().filter((item) => typeof item === 'number')
  const read = (files: File[]): void => {
    setFault(undefined)
    Promise.all(files.map(asBase64)).then(
      (texts) => onChange(field.isList && texts.length > 0 ? texts : (texts[0] ?? stored)),
      () => setFault(t('The file could not be read.')),
    )
  }
  const clear = (): void => {
    element.current!.value = ''
    onChange(field.isList ? [] : null)
  }
  return (
    <div className="file-editor">
      {isPicture && <Preview {...props} />}
      <input
        {...control}
        ref={element}
        type="file"
        accept={isPicture ? PICTURE_TYPES : undefined}
        multiple={field.isList}
        onChange={({ target }) => read([...(target.files ?? [])])}
      />
      {sizes.length > 0 && !isPicture && (
        <span className="muted">
          {t('Stored now: {size}', { size: sizes.map(formatSize).join(', ') })}
        </span>
      )}
      {(field.nullable || field.isList) && !isBlank(value) && (
        <Button onClick={clear}>
          {field.isList ? t('Remove the files') : t('Remove the file')}
        </Button>
      )}
      {fault && <p className="error">{fault}</p>}
    </div>
  )
}

function Preview({ field, value, scope }: EditorProps): ReactNode {
  const isStored = typeof value === 'number' && scope?.id !== undefined
  if (!isStored && typeof value !== 'string') return null
  // A browser tells a picture's format by its content.
  const src = isStored
    ? picturePath(scope.model, scope.id!, field.name, value)
    : `data:image/png;base64,${value}`
  return (
    <div className="preview">
      <img className="picture" src={src} alt="" />
    </div>
  )
}

function asBase64(file: File): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader()
    reader.onload = () => resolve((reader.result as string).replace(/^data:(.*;base64,)?/, ''))
    reader.onerror = () => reject(new Error(`${file.name} could not be read.`))
    reader.readAsDataURL(file)
  })
}
