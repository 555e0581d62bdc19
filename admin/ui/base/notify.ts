import type { Notice } from '../../protocol/protocol.js'
import { post } from './api.js'
import { createStore } from './store.js'
import { refresh } from './use-answer.js'

const SHOWN_MS = 6000
const SHOWN_WITH_UNDO_MS = 15_000
const LONGEST_PASSING = 100

export const shownNotice = createStore<Notice | undefined>(undefined)

/** For a POST that needs no dialog: its outcome is a notice, and the screen loads again. */
export function sendCommand(path: string, body: object): void {
  void post(path, body).then(({ notice }) => {
    notify(notice)
    refresh()
  })
}

/** An error or a long notice stays until it is dismissed or replaced. */
export function notify(notice: Notice | undefined): void {
  if (!notice) return
  shownNotice.set(notice)
  if (notice.type === 'error' || notice.message.length > LONGEST_PASSING) return
  setTimeout(
    () => shownNotice.get() === notice && shownNotice.set(undefined),
    notice.undo ? SHOWN_WITH_UNDO_MS : SHOWN_MS,
  )
}
