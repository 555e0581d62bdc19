import { createFunctions, flat, initTranslations, type Locale, type NoticeMessage } from 'adminjs'
import type { i18n as I18n } from 'i18next'
import type { ModelView } from '../../../protocol/protocol.js'
import type { Screens } from '../contract.js'
import { idOf } from './resources.js'

/** Components speak the screens' language, and fall back on the config's. */
export function translationsFor(locale: Locale, { language, models, buttons }: Screens): I18n {
  const languages = [...new Set([language, language.split('-')[0]!, locale.language, 'en'])]
  const { i18n } = initTranslations({
    ...locale,
    ...{ lng: language, fallbackLng: languages, availableLanguages: languages },
    localeDetection: false,
  })
  const labels = Object.fromEntries(models.map((model) => [idOf(model), model.pluralLabel]))
  const resources = Object.fromEntries(models.map((model) => [idOf(model), wordsOf(model)]))
  const words: object = flat.flatten({ buttons, labels, resources })
  i18n.addResourceBundle(language, 'translation', words, true, false)
  return i18n
}

/** So that a component calls a property what the screen around it does. */
function wordsOf({ fields, actions }: ModelView): object {
  const byName = (items: { name: string; label: string }[]): object =>
    Object.fromEntries(items.map(({ name, label }) => [name, label]))
  return { properties: byName(fields), actions: byName(actions) }
}

/** A sentence stays as it is: it may hold a record's title, with anything in it. */
export function noticeText(i18n: I18n, { message, resourceId, options }: NoticeMessage): string {
  const keys = [`resources.${resourceId}.messages.${message}`, `messages.${message}`]
  const isKey = options !== undefined || i18n.exists(keys)
  return isKey ? createFunctions(i18n).tm(message, resourceId, options) : message
}
