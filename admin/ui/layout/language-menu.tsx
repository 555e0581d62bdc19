import type { ReactNode } from 'react'
import { chooseLanguage, language } from '../language.js'
import { state } from '../state.js'
import { t } from '../translate.js'

export function LanguageMenu(): ReactNode {
  return (
    <select
      className="language"
      aria-label={t('Language')}
      value={language}
      onChange={({ target }) => chooseLanguage(target.value, state.rootPath)}
    >
      {state.languages.map(({ code, name }) => (
        <option key={code} value={code} lang={code}>
          {name}
        </option>
      ))}
    </select>
  )
}
