import type { ReactNode } from 'react'
import type { OutboxEntry } from '../../../src/mail/outbox-entry.js'
import { t } from '../base/translate.js'
import { Badge } from '../components/badge.js'
import { Instant } from '../values/value-view.js'

export const STATUSES = {
  waiting: { label: t('Waiting'), tone: 'warning' },
  failed: { label: t('Failed'), tone: 'bad' },
  sent: { label: t('Sent'), tone: 'good' },
  unneeded: { label: t('No longer needed'), tone: 'neutral' },
  discarded: { label: t('Discarded'), tone: 'neutral' },
} as const

export function MessageTable(props: {
  entries: OutboxEntry[]
  onOpen: (id: string) => void
}): ReactNode {
  return (
    <div className="table-frame">
      <table className="stacks outbox">
        <thead>
          <tr>
            {[t('Message'), t('To'), t('Queued'), t('Status')].map((heading) => (
              <th key={heading}>{heading}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {props.entries.map((entry) => (
            <tr key={entry.id}>
              <td className="lead wraps">
                <button type="button" className="subject" onClick={() => props.onOpen(entry.id)}>
                  {entry.subject || entry.label}
                </button>
              </td>
              <td data-label={t('To')} className="wraps">
                {entry.recipient}
              </td>
              <td data-label={t('Queued')} className="roomy">
                <Instant instant={entry.queuedAt} />
              </td>
              <td data-label={t('Status')} className="wraps">
                <div>
                  <StatusBadge entry={entry} />
                  {entry.lastError && <p className="help">{entry.lastError}</p>}
                </div>
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  )
}

export function StatusBadge({ entry: { status } }: { entry: OutboxEntry }): ReactNode {
  return <Badge tone={STATUSES[status].tone}>{STATUSES[status].label}</Badge>
}
