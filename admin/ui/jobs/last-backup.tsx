import type { ReactNode } from 'react'
import type { BackupsAnswer } from '../../protocol/backup-protocol.js'
import { formatSize } from '../base/format.js'
import { apiUrl } from '../base/paths.js'
import { t } from '../base/translate.js'
import { Callout } from '../components/callout.js'
import { Icon } from '../components/icon.js'
import { Instant } from '../values/value-view.js'

export function LastBackup({ backups }: BackupsAnswer): ReactNode {
  if (!backups) return null
  const { last, folder } = backups
  if (!last) return <Callout tone="warning">{t('There is no backup yet.')}</Callout>
  const download = folder && (
    <a className="button" href={apiUrl('/pages/backup')} download>
      <Icon name="download" />
      {t('Download backup')}
    </a>
  )
  return (
    <Callout actions={download}>
      <p>
        {t('Last good backup:')} <Instant instant={last.takenAt} /> ({formatSize(last.bytes)})
      </p>
      {folder && (
        <p className="backup-advice">
          {t('It lies on the server, in {folder}. Keep a copy in another safe place too.', {
            folder,
          })}
        </p>
      )}
    </Callout>
  )
}
