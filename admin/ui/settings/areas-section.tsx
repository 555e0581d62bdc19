import { useState, type ReactNode } from 'react'
import { notify } from '../base/notify.js'
import { findModel } from '../base/state.js'
import { t } from '../base/translate.js'
import { Button } from '../components/button.js'
import { Section } from '../components/page.js'
import { SettingsFields } from './parts.js'
import { useSettingsForm, type SectionProps } from './use-settings-form.js'

export function AreasSection(props: SectionProps & { onSaved: () => void }): ReactNode {
  const { areas, isDemo } = props.settings
  const form = useSettingsForm({})
  const [chosen, setChosen] = useState<Record<string, boolean>>({})
  const save = async (): Promise<void> => {
    const answer = await form.send({ command: 'save', areas: chosen })
    if (!answer) return
    notify(answer.notice)
    props.onSaved()
  }
  const button = areas.some(({ isPinned }) => !isPinned) && (
    <Button kind="primary" type="submit" isBusy={form.isBusy}>
      {t('Save')}
    </Button>
  )
  return (
    <Section title={t('Areas')}>
      <SettingsFields form={form} onSubmit={save} buttons={button}>
        <p className="muted">
          {isDemo
            ? t('The demo shows every area.')
            : t('Choose what the menu shows. An area that has records always shows.')}
        </p>
        <div className="area-choices">
          {areas.map(({ name, label, models, isShown, isPinned }) => (
            <label key={name}>
              <input
                type="checkbox"
                checked={chosen[name] ?? isShown}
                disabled={isPinned}
                onChange={({ target }) => setChosen({ ...chosen, [name]: target.checked })}
              />
              <span>
                <strong>{label}</strong>
                <span className="help">
                  {models
                    .flatMap((model) => findModel(model) ?? [])
                    .flatMap(({ inSidebar, pluralLabel }) => (inSidebar ? [pluralLabel] : []))
                    .join(', ')}
                </span>
              </span>
            </label>
          ))}
        </div>
      </SettingsFields>
    </Section>
  )
}
