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

interface DeleteProps {
  model: ModelView
  /** A GET of it previews the delete, and a POST does it. */
  path: string
  onDone: () => void
}

export function DeleteButton(props: DeleteProps): ReactNode {
  const [isAsking, setAsking] = useState(false)
  const action = props.path.includes('/bulk/bulkDelete') ? 'bulkDelete' : 'delete'
  if (!offers(props.model, action)) return null
  const extras = extrasOf(props.model, action)
  const face = (
    <>
      <GivenIcon name={extras.icon} or={<Icon name="trash" />} />
      {extras.label ?? t('Delete')}
    </>
  )
  if (extras.component)
    return (
      <Link className={buttonClass(extras)} to={props.path}>
        {face}
      </Link>
    )
  return (
    <>
      <Button className={buttonClass(extras)} onClick={() => setAsking(true)}>
        {face}
      </Button>
      {isAsking && (
        <DeleteDialog {...props} guard={extras.guard} onClose={() => setAsking(false)} />
      )}
    </>
  )
}

function DeleteDialog({
  model,
  path,
  guard,
  onClose,
  onDone,
}: DeleteProps & { guard?: string; onClose: () => void }): ReactNode {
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
