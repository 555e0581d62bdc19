import type { ReactNode } from 'react'
import { Link } from 'react-router-dom'
import type { EntryKind, FieldChange, RecordChange } from '../../../src/history/entry.js'
import type { Along } from '../../../src/reading/removal.js'
import type { FieldDescription, Tone } from '../../../src/schema/declarations/description.js'
import { pathEvenIfHidden, recordPath } from '../base/paths.js'
import { findModel } from '../base/state.js'
import { counted, t } from '../base/translate.js'
import { Badge } from '../components/badge.js'
import { SideView } from './side-view.js'

export interface Place {
  model: string
  id: string
}

export const KIND_BADGES: Record<EntryKind, { label: string; tone?: Tone }> = {
  add: { label: t('Added'), tone: 'good' },
  edit: { label: t('Edited') },
  delete: { label: t('Deleted'), tone: 'bad' },
  restore: { label: t('Restored'), tone: 'good' },
  action: { label: t('Action') },
  undo: { label: t('Undone'), tone: 'warning' },
  bulk: { label: t('In bulk') },
  import: { label: t('Import') },
  job: { label: t('Job') },
}

export function isSameRecord(one?: Place, other?: Place): boolean {
  return !!one && one.model === other?.model && one.id === other.id
}

export function RecordName({
  model,
  id,
  title,
  isGone,
}: Place & { title: string; isGone: boolean }): ReactNode {
  const view = findModel(model)
  const path = view ? pathEvenIfHidden(view, id) : recordPath(model, id)
  return (
    <span>
      <span className="muted">{view?.label}</span>{' '}
      {isGone && !view?.deletesSoftly ? <b>{title}</b> : <Link to={path}>{title}</Link>}
    </span>
  )
}

export function ChangeView({
  change,
  isNamed,
  isGone,
}: {
  change: RecordChange
  isNamed: boolean
  isGone: boolean
}): ReactNode {
  const fields = (findModel(change.model)?.fields ?? []).filter(
    ({ name, editable }) => name in change.fields && !(name === 'id' && editable === 'never'),
  )
  const { label, tone } = KIND_BADGES[change.kind]
  if (!isNamed && fields.length + change.along.length === 0) return null
  return (
    <div className={isNamed ? 'change named' : 'change'}>
      {isNamed && (
        <p>
          <Badge tone={tone}>{label}</Badge> <RecordName {...change} isGone={isGone} />
        </p>
      )}
      <dl>
        {fields.map((field) => (
          <div key={field.name}>
            <dt>{field.label}</dt>
            <dd>
              <Difference model={change.model} field={field} sides={change.fields[field.name]!} />
            </dd>
          </div>
        ))}
        <AlongView
          label={t('Deleted with it')}
          along={change.along.filter(({ effect }) => effect === 'delete')}
        />
        <AlongView
          label={t('Unlinked')}
          along={change.along.filter(({ effect }) => effect === 'unlink')}
        />
      </dl>
    </div>
  )
}

function Difference({
  model,
  field,
  sides: { before, after },
}: {
  model: string
  field: FieldDescription
  sides: FieldChange
}): ReactNode {
  if (!before || !after) return <SideView {...{ model, field }} side={(before ?? after)!} />
  const [was, is] = [before, after].map((side, index) => (
    <SideView key={index} {...{ model, field, side }} />
  ))
  if (field.type === 'reference' && field.isList) {
    return (
      <>
        {before.titles?.length !== 0 && (
          <span>
            {t('Removed')} <del>{was}</del>
          </span>
        )}
        {after.titles?.length !== 0 && (
          <span>
            {t('Added')} <ins>{is}</ins>
          </span>
        )}
      </>
    )
  }
  return (
    <>
      <del>{was}</del>
      <span className="muted" role="img" aria-label={t('became')}>
        →
      </span>
      <ins>{is}</ins>
    </>
  )
}

function AlongView({ label, along }: { label: string; along: Along[] }): ReactNode {
  const words = along.flatMap(({ model, count }) => {
    const view = findModel(model)
    return view ? [counted(count, view)] : []
  })
  if (words.length === 0) return null
  return (
    <div>
      <dt>{label}</dt>
      <dd>{words.join(', ')}</dd>
    </div>
  )
}
