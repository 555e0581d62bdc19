import { useId, type KeyboardEvent, type ReactNode } from 'react'
import { MODEL_ROLES, ROLES, type ModelRole, type Staff } from '../../../src/base/roles.js'
import type { StaffAnswer } from '../../protocol/staff-protocol.js'
import { t } from '../base/translate.js'
import { IconButton } from '../components/button.js'
import { ROLE_NAMES } from './role-names.js'

export type Rights = Pick<Staff, 'role' | 'overrides'>

const ROLE_HELP = {
  viewer: t('Reads records and changes nothing.'),
  editor: t('Adds, edits and deletes records, and runs actions and jobs.'),
  admin: t('Does all that an editor does, manages staff and pauses jobs.'),
}

interface RightsProps {
  models: StaffAnswer['models']
  rights: Rights
  onChange: (rights: Rights) => void
}

export function RightsFields(props: RightsProps): ReactNode {
  const { rights, onChange } = props
  const id = useId()
  return (
    <>
      <div className="field">
        <div className="label">
          <label htmlFor={id}>{t('Role')}</label>
        </div>
        <div className="control">
          <select
            id={id}
            value={rights.role}
            onChange={({ target }) => onChange({ ...rights, role: target.value as Staff['role'] })}
          >
            <RoleOptions roles={ROLES} />
          </select>
          <p className="help">{ROLE_HELP[rights.role]}</p>
        </div>
      </div>
      <Exceptions {...props} />
    </>
  )
}

function RoleOptions({ roles }: { roles: readonly ModelRole[] }): ReactNode {
  return roles.map((role) => (
    <option key={role} value={role}>
      {ROLE_NAMES[role]}
    </option>
  ))
}

function Exceptions({ models, rights, onChange }: RightsProps): ReactNode {
  const id = useId()
  const { overrides } = rights
  const set = (model: string, role?: ModelRole): void => {
    const others = Object.fromEntries(Object.entries(overrides).filter(([name]) => name !== model))
    onChange({ ...rights, overrides: role ? { ...overrides, [model]: role } : others })
  }
  return (
    <div className="field">
      <div className="label">
        <label htmlFor={id}>{t('Exceptions')}</label>
      </div>
      <div className="control">
        {Object.entries(overrides).map(([model, role]) => {
          const label = models.find(({ name }) => name === model)?.label ?? model
          return (
            <div className="exception" key={model}>
              <span>{label}</span>
              <select
                aria-label={t('Role for {label}', { label })}
                value={role}
                onChange={({ target }) => set(model, target.value as ModelRole)}
              >
                <RoleOptions roles={MODEL_ROLES} />
              </select>
              <IconButton
                icon="close"
                label={t('Remove the exception for {label}', { label })}
                onClick={() => set(model)}
              />
            </div>
          )
        })}
        <select
          id={id}
          value=""
          onKeyDown={openOnKey}
          onChange={({ target }) => set(target.value, 'none')}
        >
          <option value="">{t('Add an exception…')}</option>
          {models
            .filter(({ name }) => !Object.hasOwn(overrides, name))
            .sort((one, other) => one.label.localeCompare(other.label))
            .map(({ name, label }) => (
              <option key={name} value={name}>
                {label}
              </option>
            ))}
        </select>
        <p className="help">{t('Another role, or no access, for one kind of record.')}</p>
      </div>
    </div>
  )
}

/** On a closed list each arrow or letter would choose, and so add an exception. */
function openOnKey(event: KeyboardEvent<HTMLSelectElement>): void {
  const { key, altKey, ctrlKey, metaKey, currentTarget } = event
  const chooses = /^(\S|Arrow.*|Page.*|Home|End)$/u.test(key) && !altKey && !ctrlKey && !metaKey
  if (!chooses || !('showPicker' in currentTarget)) return
  event.preventDefault()
  currentTarget.showPicker()
}
