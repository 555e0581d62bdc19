import { useEffect, type ReactNode } from 'react'
import { Link } from 'react-router-dom'
import type { SettingsAnswer } from '../../protocol/settings-protocol.js'
import { listPath, SETTINGS } from '../base/paths.js'
import { state } from '../base/state.js'
import { t } from '../base/translate.js'
import { refresh, useAnswer } from '../base/use-answer.js'
import { Pending } from '../components/empty.js'
import { Page } from '../components/page.js'
import { AreasSection } from './areas-section.js'
import { GeneralSection } from './general-section.js'
import { MailSection } from './mail-section.js'
import './settings.css'

// The zone and the menu come with the page, so it must be loaded anew.
let isOutdated = false

export function SettingsScreen(): ReactNode {
  const { answer, error } = useAnswer<SettingsAnswer>(SETTINGS)
  useEffect(() => () => void (isOutdated && location.reload()), [])
  const onSaved = (): void => {
    isOutdated = true
    refresh()
  }
  const showMenu = (): void => {
    onSaved()
    // What is typed in another section would be lost, so then it waits until staff leave the page.
    if (!document.querySelector('.settings [data-typed]')) location.reload()
  }
  const links = state.models
    .filter(({ single }) => single)
    .map(({ name, label }) => (
      <Link key={name} className="button" to={listPath(name)}>
        {label}
      </Link>
    ))
  return (
    <Page title={t('Settings')} actions={links}>
      {(error || !answer) && <Pending error={error} />}
      {answer && (
        <div className="stack settings">
          <GeneralSection settings={answer} onSaved={onSaved} />
          {state.hasMail && <MailSection settings={answer} />}
          {answer.areas.length > 0 && <AreasSection settings={answer} onSaved={showMenu} />}
        </div>
      )}
    </Page>
  )
}
