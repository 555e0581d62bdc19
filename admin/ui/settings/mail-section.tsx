import { useState, type ReactNode } from 'react'
import { notify } from '../base/notify.js'
import { state } from '../base/state.js'
import { t } from '../base/translate.js'
import { refresh } from '../base/use-answer.js'
import { Button } from '../components/button.js'
import { Callout } from '../components/callout.js'
import { Section } from '../components/page.js'
import { Setting, SettingsFields } from './parts.js'
import { useSettingsForm, type SectionProps, type SettingsForm } from './use-settings-form.js'

const SECURITIES = [
  { value: 'starttls', label: t('STARTTLS (usually port 587)') },
  { value: 'tls', label: t('SSL/TLS (usually port 465)') },
  { value: 'none', label: t('None (only within your own network)') },
]

export function MailSection({ settings }: SectionProps): ReactNode {
  const { server, fixed, isDemo } = settings
  const { host = '', port = '', security = 'starttls', username = '' } = server ?? {}
  const form = useSettingsForm({
    ...{ host, port: String(port), security, username, password: '' },
    mailFrom: settings.mailFrom,
    recipient: state.staff.email,
  })
  const [sent, setSent] = useState<string>()
  const { mailFrom, recipient, ...typed } = form.draft
  const save = async (): Promise<boolean> => {
    setSent(undefined)
    const answer = await form.send({
      command: 'save',
      ...(!fixed.smtpUrl && typed),
      ...(!fixed.mailFrom && { mailFrom }),
    })
    if (!answer) return false
    form.set('password', '')
    if (canChange) notify(answer.notice)
    refresh()
    return true
  }
  const test = async (): Promise<void> => {
    if (await save())
      setSent((await form.send({ command: 'testMail', recipient }))?.notice?.message)
  }
  const canChange = !(fixed.smtpUrl && fixed.mailFrom)
  if (isDemo) {
    return (
      <Section title={t('Mail')}>
        <p className="fields">{t('The demo sends no mail. You can read it in the outbox.')}</p>
      </Section>
    )
  }
  const buttons = (
    <>
      <Button kind="primary" type="submit" isBusy={form.isBusy}>
        {canChange ? t('Save and send a test mail') : t('Send a test mail')}
      </Button>
      {canChange && (
        <Button isBusy={form.isBusy} onClick={() => void save()}>
          {t('Save')}
        </Button>
      )}
    </>
  )
  return (
    <Section title={t('Mail')}>
      <SettingsFields form={form} onSubmit={test} buttons={buttons}>
        <Setting
          {...{ form, name: 'host', fixedBy: fixed.smtpUrl }}
          label={t('Mail server')}
          help={t('Your mail provider calls it the SMTP or outgoing server: smtp.example.org.')}
        />
        {!fixed.smtpUrl && <ServerFields form={form} hasPassword={!!server?.hasPassword} />}
        <Setting
          {...{ form, name: 'mailFrom', fixedBy: fixed.mailFrom }}
          label={t('Sender')}
          help={t('Such as office@example.org, or The Office <office@example.org>.')}
        />
        <Setting {...{ form, name: 'recipient', widget: 'email' }} label={t('Send the test to')} />
        <div role="status" className="test-result">
          {sent && <Callout tone="good">{sent}</Callout>}
        </div>
      </SettingsFields>
    </Section>
  )
}

function ServerFields(props: { form: SettingsForm; hasPassword: boolean }): ReactNode {
  const { form, hasPassword } = props
  return (
    <>
      <Setting
        {...{ form, name: 'security', type: 'enum', choices: SECURITIES }}
        label={t('Encryption')}
      />
      <Setting
        {...{ form, name: 'port', type: 'integer' }}
        label={t('Port')}
        help={t('Leave it empty for the usual one.')}
      />
      <Setting {...{ form, name: 'username' }} label={t('User name')} />
      <Setting
        {...{ form, name: 'password', widget: 'secret' }}
        label={t('Password')}
        help={
          hasPassword
            ? t('A password is stored. Leave this empty to keep it.')
            : t('It is never shown again.')
        }
      />
    </>
  )
}
