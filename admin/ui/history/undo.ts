import type { Notice } from '../../protocol.js'
import { post } from '../api.js'
import { refresh } from '../use-answer.js'

export const HISTORY = '/pages/history'

export async function undo(entry: string): Promise<Notice | undefined> {
  const { notice } = await post(HISTORY, { command: 'undo', entry })
  refresh()
  return notice
}
