import { useState, type ReactNode } from 'react'
import type { EntriesPage, Entry } from '../../../src/history/entry.js'
import { formatInstant } from '../base/format.js'
import { HISTORY } from '../base/paths.js'
import { findModel } from '../base/state.js'
import { t } from '../base/translate.js'
import { Badge } from '../components/badge.js'
import { Button } from '../components/button.js'
import { UndoImportNote } from '../import/undo-import.js'
import { PostDialog } from '../runs/post-dialog.js'
import { Instant } from '../values/value-view.js'
import { ChangeView, isSameRecord, KIND_BADGES, RecordName, type Place } from './change-view.js'
import './history.css'

const MOST_UNFOLDED = 4

interface EntryListProps {
  history: EntriesPage
  /** The record whose page this is, which needs no naming. */
  here?: Place
  onPage: (page: number) => void
  /** Shown when there are no entries. */
  children: ReactNode
}

export function EntryList({
  history: { entries, page, hasMore },
  here,
  onPage,
  children,
}: EntryListProps): ReactNode {
  return (
    <>
      {entries.length === 0 ? (
        children
      ) : (
        <ol className="history">
          {entries.map((entry) => (
            <EntryView key={entry.id} entry={entry} here={here} />
          ))}
        </ol>
      )}
      {(hasMore || page > 1) && (
        <div className="pager">
          <div className="buttons">
            <Button kind="quiet" disabled={page === 1} onClick={() => onPage(page - 1)}>
              {t('Newer')}
            </Button>
            <Button kind="quiet" disabled={!hasMore} onClick={() => onPage(page + 1)}>
              {t('Older')}
            </Button>
          </div>
        </div>
      )}
    </>
  )
}

function EntryView({ entry, here }: { entry: Entry; here?: Place }): ReactNode {
  const { kind, summary, model, recordId, title, changes, undone } = entry
  const subject = model !== null && recordId !== null ? { model, id: recordId } : undefined
  const isWhole = !here || isSameRecord(subject, here)
  const unshown = entry.changeCount - changes.length
  const isGone = kind === 'delete' && !undone
  const views = (
    <>
      {changes.map((change, index) => (
        <ChangeView
          key={index}
          change={change}
          isNamed={!isSameRecord(change, subject ?? here)}
          isGone={change.kind === 'delete' && !undone}
        />
      ))}
      {unshown > 0 && <p className="muted">{t('and {count} more', { count: unshown })}</p>}
    </>
  )
  return (
    <li>
      <header>
        <p>
          <Badge tone={KIND_BADGES[kind].tone}>{KIND_BADGES[kind].label}</Badge>
          {summary && <strong>{summary}</strong>}
          {subject && !isSameRecord(subject, here) && (
            <RecordName {...subject} title={title ?? ''} isGone={isGone} />
          )}
          {!subject && kind === 'action' && (
            <span className="muted">{findModel(model ?? '')?.pluralLabel}</span>
          )}
        </p>
        <p className="muted">
          <span>{entry.actor}</span>
          <Instant instant={entry.at} />
        </p>
        {entry.canUndo && <UndoButton entry={entry} isWhole={isWhole} />}
      </header>
      {changes.length > MOST_UNFOLDED ? (
        <details>
          <summary>{t('{count} records', { count: entry.changeCount })}</summary>
          {views}
        </details>
      ) : (
        views
      )}
      {undone ? (
        <p className="muted">
          {t('Undone by {actor}, {time}.', { actor: undone.actor, time: formatInstant(undone.at) })}
        </p>
      ) : (
        entry.obstacle && (
          <p className="muted">
            {t('This cannot be undone.')} {entry.obstacle}
          </p>
        )
      )}
    </li>
  )
}

function UndoButton({ entry, isWhole }: { entry: Entry; isWhole: boolean }): ReactNode {
  const [isAsking, setAsking] = useState(false)
  const title = entry.title ?? ''
  const what =
    entry.kind === 'delete'
      ? t('“{title}” comes back, with whatever was deleted or unlinked along with it.', { title })
      : t('All that this save changed in “{title}” is put back as it was.', { title })
  return (
    <>
      <Button icon="undo" onClick={() => setAsking(true)}>
        {t('Undo')}
      </Button>
      {isAsking && (
        <PostDialog
          title={t('Undo this change?')}
          verb={t('Undo the change')}

          path={HISTORY}
          body={{ command: 'undo', entry: entry.id }}
          onClose={() => setAsking(false)}
        >
          {entry.summary && <p className="subject">{entry.summary}</p>}
          {entry.kind === 'import' ? (
            <UndoImportNote />
          ) : entry.kind !== 'bulk' ? (
            <p>{what}</p>
          ) : (
            <p>
              {isWhole
                ? t('All of these records are put back as they were.')
                : t('All of these records are put back as they were, not only this one.')}
            </p>
          )}
        </PostDialog>
      )}
    </>
  )
}
