import type { AccountCommand } from '../../account-page.js'
import type { StaffCommand } from '../../staff-page.js'
import { post } from '../api.js'
import { notify } from '../layout/notices.js'
import { refresh } from '../use-answer.js'

/** For a command that needs no dialog. */
export function sendCommand(path: string, command: AccountCommand | StaffCommand): void {
  void post(path, command).then(({ notice }) => {
    notify(notice)
    refresh()
  })
}
