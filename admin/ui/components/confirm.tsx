import { useState, type ReactNode } from 'react'
import type { ActionAnswer } from '../../protocol.js'
import { post, refusalOf } from '../api.js'
import { notify } from '../layout/notices.js'
import { t } from '../translate.js'
import { refresh } from '../use-answer.js'
import { Button } from './button.js'
import { Callout } from './callout.js'
import { Dialog } from './dialog.js'

interface ConfirmProps {
  title: string
  /** The text of the button that goes ahead. */
  verb: string
  /** Where to POST. */
  path: string
  body?: object
  onClose: () => void
  /** By default the screen loads again. */
  onDone?: (answer: ActionAnswer) => void
  children: ReactNode
}

/** Asks before a POST that is hard to take back. A refusal stays in the dialog. */
export function Confirm(props: ConfirmProps): ReactNode {
  const { title, verb, path, body, onClose, onDone = refresh, children } = props
  const [isBusy, setBusy] = useState(false)
  const [refusal, setRefusal] = useState<string>()
  const goAhead = async (): Promise<void> => {
    setBusy(true)
    const answer = await post(path, body)
    setBusy(false)
    setRefusal(refusalOf(answer))
    if (refusalOf(answer)) return
    notify(answer.notice)
    onClose()
    onDone(answer)
  }
  return (
    <Dialog title={title} onClose={onClose}>
      <div className="stack">
        {children}
        {refusal && <Callout tone="bad">{refusal}</Callout>}
        <footer>
          <Button onClick={onClose}>{t('Cancel')}</Button>
          <Button kind="danger" isBusy={isBusy} onClick={() => void goAhead()}>
            {verb}
          </Button>
        </footer>
      </div>
    </Dialog>
  )
}
