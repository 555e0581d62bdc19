import type { LoadedPanel } from '../../src/dashboard/load-panel.js'
import type { MailTrouble } from '../../src/mail/trouble.js'

export interface PanelView extends LoadedPanel {
  name: string
  label: string
  isWide: boolean
  /** Why it has no content. */
  error?: string
}

export interface RecordCount {
  count: number
  /** Counting stopped there. */
  isMore: boolean
}

/** `GET api/pages/dashboard`. It takes `panel=NAME` for one panel, and `fresh=true` for none kept. */
export interface DashboardAnswer {
  /** With `panel`, also one that has nothing to show. */
  panels: PanelView[]
  /** Present while mail cannot go out. */
  mail?: MailTrouble
  /** The jobs that work only for hidden areas. */
  hiddenJobs?: string[]
  /** By model, when this staff member has no panel. */
  counts?: Record<string, RecordCount | undefined>
}
