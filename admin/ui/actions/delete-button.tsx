import { useState, type ReactNode } from 'react'
import { Link } from 'react-router-dom'
import type { ModelView } from '../../protocol/protocol.js'
import { counted, inSentence, t } from '../base/translate.js'
import { useAnswer } from '../base/use-answer.js'
import { Button } from '../components/button.js'
import { Callout } from '../components/callout.js'
import { GivenIcon } from '../components/given-icon.js'
import { Icon } from '../components/icon.js'
import { PostDialog } from '../runs/post-dialog.js'
import { DeletePreviewView } from './delete-preview.js'
import { buttonClass, extrasOf, offers } from './extras.js'

export interface DeleteProps {
  model: ModelView
  /** A GET of it previews the delete, and a POST does it. */
  path: string
  onDone: () => void
}

export function DeleteButton(props: DeleteProps): ReactNode {
  const [isAsking, setAsking] = useState(false)
  if (!offers(props.model, actionAt(props.path))) return null
  return (
    <>
      <DeleteTrigger {...props} onAsk={() => setAsking(true)} />
      {isAsking && <DeleteDialog {...props} onClose={() => setAsking(false)} />}
    </>
  )
}

function actionAt(path: string): string {
  return path.includes('/bulk/bulkDelete') ? 'bulkDelete' : 'delete'
}

export function DeleteTrigger(
  props: DeleteProps & { isInMenu?: boolean; onAsk: () => void },
): ReactNode {
  const extras = extrasOf(props.model, actionAt(props.path))
  const className = props.isInMenu ? undefined : buttonClass(extras)
  const face = (
    <>
      <GivenIcon name={extras.icon} or={<Icon name="trash" />} />
      {extras.label ?? t('Delete')}
    </>
  )
  return extras.component ? (
    <Link className={className} to={props.path}>
      {face}
    </Link>
  ) : (
    <Button className={className} onClick={props.onAsk}>
      {face}
    </Button>
  )
}

export function DeleteDialog({
  model,
  path,
  onClose,
  onDone,
}: DeleteProps & { onClose: () => void }): ReactNode {
  const { guard } = extrasOf(model, actionAt(path))
  const [title, setTitle] = useState<string>()
  const { answer, error } = useAnswer(title ? undefined : path)
  const preview = answer?.deletion
  const isOne = preview?.count === 1
  const things = !preview ? '' : isOne ? inSentence(model.label) : counted(preview.count, model)
  const question = isOne
    ? t('Delete this {things}?', { things })
    : t('Delete {things}?', { things })
  return (
    <PostDialog
      title={title ?? (preview ? question : t('Delete'))}
      verb={preview ? t('Delete {things}', { things }) : t('Delete')}
      isDangerous
      isBlocked={!preview || preview.refusal !== undefined}
      onRun={({ label }) => setTitle(label)}
      {...{ path, onClose, onDone }}
    >
      {preview && <DeletePreviewView model={model} preview={preview} />}
      {guard && !preview?.refusal && <p>{guard}</p>}
      {error && <Callout tone="bad">{error}</Callout>}
      {!preview && !error && <p className="muted">{t('Working out what will happen…')}</p>}
    </PostDialog>
  )
}
