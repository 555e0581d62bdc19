import type { ReactNode } from 'react'
import { notify } from '../base/notify.js'
import { t } from '../base/translate.js'
import { Button } from '../components/button.js'
import { Section } from '../components/page.js'
import { Setting, SettingsFields } from './parts.js'
import { useSettingsForm, type SectionProps } from './use-settings-form.js'

const LOCAL = /^(localhost|127\.[\d.]+|\[::1\])$/

export function GeneralSection(props: SectionProps & { onSaved: () => void }): ReactNode {
  const { timeZone, publicUrl, fixed } = props.settings
  const form = useSettingsForm({
    timeZone: timeZone || Intl.DateTimeFormat().resolvedOptions().timeZone,
    publicUrl: publicUrl || (LOCAL.test(location.hostname) ? '' : location.origin),
  })
  const save = async (): Promise<void> => {
    const free = Object.entries(form.draft).filter(([name]) => !(name in fixed))
    const answer = await form.send({ command: 'save', ...Object.fromEntries(free) })
    if (!answer) return
    notify(answer.notice)
    props.onSaved()
  }
  const button = !(fixed.timeZone && fixed.publicUrl) && (
    <Button kind="primary" type="submit" isBusy={form.isBusy}>
      {t('Save')}
    </Button>
  )
  return (
    <Section title={t('Time zone and address')}>
      <SettingsFields form={form} onSubmit={save} buttons={button}>
        <Setting
          {...{ form, name: 'timeZone', widget: 'timeZone', fixedBy: fixed.timeZone }}
          label={t('Time zone')}
          help={
            timeZone
              ? t('Days begin, and jobs run, by the clock of this zone.')
              : t('This is your browser’s zone. Until you save, Duebook uses UTC.')
          }
        />
        <Setting
          {...{ form, name: 'publicUrl', widget: 'url', fixedBy: fixed.publicUrl }}
          label={t('Public address')}
          help={t('Links in mail begin with it, such as https://office.example.org.')}
        />
      </SettingsFields>
    </Section>
  )
}
