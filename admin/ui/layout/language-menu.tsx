import type { ReactNode } from 'react'
import { chooseLanguage, language } from '../base/language.js'
import { state } from '../base/state.js'
import { t } from '../base/translate.js'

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
