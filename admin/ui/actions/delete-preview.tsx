import type { ReactNode } from 'react'
import { Link } from 'react-router-dom'
import type { Consequence, DeletePreview } from '../../../src/writing/delete-preview.js'
import type { ModelView } from '../../protocol/protocol.js'
import { linkPath, pathEvenIfHidden } from '../base/paths.js'
import { findModel } from '../base/state.js'
import { counted, t } from '../base/translate.js'
import { Callout } from '../components/callout.js'
import './delete-preview.css'

const HEADINGS: [Consequence['effect'], string][] = [
  ['block', t('Standing in the way')],
  ['delete', t('Also deleted')],
  ['unlink', t('Kept, but unlinked')],
]

export function DeletePreviewView({
  model,
  preview,
}: {
  model: ModelView
  preview: DeletePreview
}): ReactNode {
  const { count, examples, consequences, refusal } = preview
  const isBlocked = consequences.some(({ effect }) => effect === 'block')
  return (
    <>
      <ul className="subject">
        {examples.map(({ id, title }) => (
          <li key={id}>{title}</li>
        ))}
        {count > examples.length && (
          <li className="muted">{t('and {count} more', { count: count - examples.length })}</li>
        )}
      </ul>
      {refusal && (
        <Callout tone="bad">
          {isBlocked ? t('Other records depend on this, so it cannot be deleted.') : refusal}
        </Callout>
      )}
      {HEADINGS.filter(([effect]) => !isBlocked || effect === 'block').map(([effect, heading]) => {
        const own = consequences.filter((consequence) => consequence.effect === effect)
        return (
          own.length > 0 && (
            <section key={effect} className={`consequences ${effect}`} aria-label={heading}>
              <h3>{heading}</h3>
              <ul>
                {own.map((consequence, index) => (
                  <ConsequenceView key={index} {...consequence} />
                ))}
              </ul>
            </section>
          )
        )
      })}
      {!refusal && <UndoNote model={model} undo={preview.undo} />}
    </>
  )
}

function ConsequenceView({ model: name, count, examples, link }: Consequence): ReactNode {
  const model = findModel(name)
  if (!model) return <li>{t('Records that you may not see')}</li>
  const words = counted(count, model)
  return (
    <li>
      <b>{link && count > examples.length ? <Link to={linkPath(link)}>{words}</Link> : words}</b>
      <span>
        {examples.map(({ id, title }) => (
          <Link key={id} to={pathEvenIfHidden(model, id)}>
            {title}
          </Link>
        ))}
        {count > examples.length && '…'}
      </span>
    </li>
  )
}

function UndoNote({ model, undo }: { model: ModelView; undo: DeletePreview['undo'] }): ReactNode {
  if (model.deletesSoftly) return <p className="muted">{t('A deleted record can be restored.')}</p>
  if ('obstacle' in undo) {
    return (
      <Callout tone="warning">
        <b>{t('This cannot be undone.')}</b> {undo.obstacle}
      </Callout>
    )
  }
  return (
    <p className="muted">
      {t('You can undo this for {days} days, from History.', { days: undo.days })}{' '}
      {undo.losesSecrets && t('Secrets, such as tokens, would not come back.')}
    </p>
  )
}
