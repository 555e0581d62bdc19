import { useState, type ReactNode } from 'react'
import type { Account } from '../../../src/staff/accounts.js'
import type { Enrolment } from '../../../src/staff/two-step.js'
import type { AccountCommandAnswer } from '../../protocol/staff-protocol.js'
import { ACCOUNT } from '../base/paths.js'
import { t } from '../base/translate.js'
import { Badge } from '../components/badge.js'
import { Button } from '../components/button.js'
import { Dialog } from '../components/dialog.js'
import { Section } from '../components/page.js'
import { CommandDialog } from './command-dialog.js'
import { CURRENT_PASSWORD } from './password-section.js'

const COMMANDS = {
  startTwoStep: { title: t('Turn on two-step sign-in'), verb: t('Continue') },
  renewRecoveryCodes: { title: t('Replace your recovery codes'), verb: t('Replace') },
  turnOffTwoStep: { title: t('Turn off two-step sign-in'), verb: t('Turn off') },
}

export function TwoStepSection({ account }: { account: Account }): ReactNode {
  const { hasTwoStep, recoveryCodesLeft: count } = account
  const [command, setCommand] = useState<keyof typeof COMMANDS>()
  const [{ enrolment, recoveryCodes }, setAnswer] = useState<AccountCommandAnswer>({})
  const close = (): void => setAnswer({})
  return (
    <Section title={t('Two-step sign-in')}>
      <div className="entries">
        <div>
          <p className="muted">
            {hasTwoStep ? <Badge tone="good">{t('On')}</Badge> : <Badge>{t('Off')}</Badge>}{' '}
            {hasTwoStep
              ? t('Recovery codes left: {count}', { count })
              : t('Ask for a code from an authenticator app as well as your password.')}
          </p>
          {hasTwoStep ? (
            <div className="buttons">
              <Button onClick={() => setCommand('renewRecoveryCodes')}>
                {t('New recovery codes')}
              </Button>
              <Button onClick={() => setCommand('turnOffTwoStep')}>{t('Turn off')}</Button>
            </div>
          ) : (
            <Button onClick={() => setCommand('startTwoStep')}>{t('Turn on')}</Button>
          )}
        </div>
      </div>
      {command && (
        <CommandDialog<AccountCommandAnswer>
          {...COMMANDS[command]}
          path={ACCOUNT}
          body={{ command }}
          inputs={[CURRENT_PASSWORD]}
          onClose={() => setCommand(undefined)}
          onDone={setAnswer}
        />
      )}
      {enrolment && <Enrol enrolment={enrolment} onClose={close} onDone={setAnswer} />}
      {recoveryCodes && <RecoveryCodes codes={recoveryCodes} onClose={close} />}
    </Section>
  )
}

interface EnrolProps {
  enrolment: Enrolment
  onClose: () => void
  onDone: (answer: AccountCommandAnswer) => void
}

function Enrol({ enrolment: { qrCode, secret }, ...handlers }: EnrolProps): ReactNode {
  const label = t('Code from the app')
  return (
    <CommandDialog<AccountCommandAnswer>
      title={COMMANDS.startTwoStep.title}
      verb={t('Turn on')}
      path={ACCOUNT}
      body={{ command: 'confirmTwoStep' }}
      inputs={[{ name: 'code', label, type: 'text', autoComplete: 'one-time-code' }]}
      intro={
        <div className="enrolment">
          <p>{t('Scan this with an authenticator app, or type the key into it.')}</p>
          <img src={qrCode} alt={t('QR code of the key')} width={212} height={212} />
          <code>{secret.replace(/.{4}(?=.)/g, '$& ')}</code>
        </div>
      }
      {...handlers}
    />
  )
}

function RecoveryCodes({ codes, onClose }: { codes: string[]; onClose: () => void }): ReactNode {
  const file = `data:text/plain,${encodeURIComponent(`${codes.join('\n')}\n`)}`
  return (
    <Dialog title={t('Your recovery codes')}>
      <div className="stack">
        <p>{t('Each one signs you in once without the app. They will not be shown again.')}</p>
        <ul className="recovery-codes">
          {codes.map((code) => (
            <li key={code}>
              <code>{code}</code>
            </li>
          ))}
        </ul>
        <footer>
          <a className="button" href={file} download="duebook-recovery-codes.txt">
            {t('Download')}
          </a>
          <Button kind="primary" onClick={onClose}>
            {t('I have saved them')}
          </Button>
        </footer>
      </div>
    </Dialog>
  )
}
