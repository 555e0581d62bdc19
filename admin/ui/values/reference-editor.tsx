import { useState, type ReactNode } from 'react'
import type { RecordView } from '../../protocol/protocol.js'
import { recordPath } from '../base/paths.js'
import { t } from '../base/translate.js'
import { useAnswer } from '../base/use-answer.js'
import { IconButton } from '../components/button.js'
import type { EditorProps } from './editor-props.js'
import { Picker } from './picker.js'

export function ReferenceEditor(props: EditorProps): ReactNode {
  const [picked, setPicked] = useState<Record<string, string>>({})
  const { field, value, onChange } = props
  const titles = { ...props.titles, ...picked }
  const ids = [value].flat().flatMap((id) => (id === null ? [] : [String(id)]))
  const onlyId = field.isList ? undefined : ids[0]
  const title = useTitle(field.target, onlyId, titles)
  const pick = ({ id, title }: RecordView): void => {
    setPicked({ ...picked, [id]: title })
    onChange(field.isList ? [...new Set([...ids, id])] : id)
  }
  if (!field.isList) {
    return (
      <Picker {...props} chosen={ids} title={title} onPick={pick} onClear={() => onChange(null)} />
    )
  }
  return (
    <div className="multi-picker">
      <Picker {...props} chosen={ids} title="" onPick={pick} />
      {ids.map((id) => (
        <Chosen
          key={id}
          {...{ id, titles, target: field.target }}
          onRemove={() => onChange(ids.filter((other) => other !== id))}
        />
      ))}
    </div>
  )
}

interface ChosenProps {
  target?: string
  id: string
  titles: Record<string, string>
  onRemove: () => void
}

function Chosen({ target, id, titles, onRemove }: ChosenProps): ReactNode {
  const name = useTitle(target, id, titles)
  return (
    <span className="chip">
      <span>{name}</span>
      <IconButton icon="close" label={t('Remove {name}', { name })} onClick={onRemove} />
    </span>
  )
}

/** An id that came from the address has no title yet. */
function useTitle(target = '', id: string | undefined, titles: Record<string, string>): string {
  const known = id !== undefined && Object.hasOwn(titles, id) ? titles[id] : undefined
  const isMissing = id !== undefined && known === undefined
  const { answer, isLoading, error } = useAnswer(isMissing ? recordPath(target, id) : undefined)
  if (!isMissing) return known ?? ''
  return isLoading ? '…' : error ? id : (answer?.record?.title ?? id)
}
