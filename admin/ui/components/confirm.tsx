import { useState, type ReactNode } from 'react'
import type { JobRun } from '../../../jobs/job-run.js'
import type { ActionAnswer } from '../../protocol.js'
import { post, refusalOf } from '../api.js'
import { RunProgress } from '../jobs/run-progress.js'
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
  kind?: 'danger' | 'primary'
  /** It cannot go ahead, or not yet. */
  isBlocked?: boolean
  /** Gives true when the children show the refusal themselves. */
  onRefused?: (answer: ActionAnswer) => boolean
  /** The POST started a job, which the dialog now follows. */
  onRun?: (run: JobRun) => void
  onClose: () => void
  /** By default the screen loads again. */
  onDone?: (answer: ActionAnswer) => void
  children: ReactNode
}

/** Asks before a POST that is hard to take back. A refusal stays in the dialog. */
export function Confirm(props: ConfirmProps): ReactNode {
  const { title, verb, path, body, onClose, onDone = refresh, children } = props
  const { kind = 'danger', isBlocked, onRefused, onRun } = props
  const [run, setRun] = useState<JobRun>()
  const [isBusy, setBusy] = useState(false)
  const [refusal, setRefusal] = useState<string>()
  const goAhead = async (): Promise<void> => {
    setBusy(true)
    const answer = await post(path, body)
    setBusy(false)
    setRun(answer.run)
    if (answer.run) return onRun?.(answer.run)
    setRefusal(onRefused?.(answer) ? undefined : refusalOf(answer))
    if (refusalOf(answer)) return
    notify(answer.notice)
    finish(answer)
  }
  const finish = (answer: ActionAnswer): void => {
    onClose()
    onDone(answer)
  }
  if (run) {
    return (
      <Dialog title={title} onClose={() => finish({ run })}>
        <RunProgress started={run} onClose={() => finish({ run })} />
      </Dialog>
    )
  }
  return (
    <Dialog title={title} onClose={onClose}>
      <div className="stack">
        {children}
        {refusal && <Callout tone="bad">{refusal}</Callout>}
        <footer>
          <Button onClick={onClose}>{t('Cancel')}</Button>
          <Button kind={kind} disabled={isBlocked} isBusy={isBusy} onClick={() => void goAhead()}>
            {verb}
          </Button>
        </footer>
      </div>
    </Dialog>
  )
}
