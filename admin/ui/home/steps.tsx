import type { ReactNode } from 'react'
import { Link } from 'react-router-dom'
import { hasRole } from '../../../src/base/roles.js'
import type { Step } from '../../../src/schema/declarations/define-panel.js'
import { linkPath, modelPath, recordPath, SETTINGS } from '../base/paths.js'
import { findModel, state } from '../base/state.js'
import { t } from '../base/translate.js'
import { Icon } from '../components/icon.js'

export function Steps({ steps }: { steps: Step[] }): ReactNode {
  return (
    <ol className="first-steps">
      {steps.map((step, index) => {
        const { label, help, isDone, link, imports } = step
        const path = pathOf(step)
        return (
          <li key={index} className={isDone ? 'done' : undefined}>
            <span className="mark" role="img" aria-label={isDone ? t('Done') : t('To do')}>
              {isDone ? <Icon name="check" /> : index + 1}
            </span>
            <div>
              {path ? <Link to={path}>{label}</Link> : label}
              {help && <p className="help">{help}</p>}
              {imports && link && findModel(link.model)?.can.create && (
                <Link to={modelPath(link.model, 'import')}>{t('Or import a spreadsheet')}</Link>
              )}
            </div>
          </li>
        )
      })}
    </ol>
  )
}

function pathOf({ link, isDone, adds, edits }: Step): string | undefined {
  if (!link) return hasRole(state.staff, 'admin') ? SETTINGS : undefined
  const can = isDone ? undefined : findModel(link.model)?.can
  if (adds && can?.create) return modelPath(link.model, 'new')
  if (edits && can?.edit && link.id !== undefined) return recordPath(link.model, link.id, 'edit')
  return linkPath(link)
}
