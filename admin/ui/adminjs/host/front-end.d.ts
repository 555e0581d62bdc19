// What the host uses and the packages' own types lack.
import type { i18n } from 'i18next'
import type { ComponentType, ReactNode } from 'react'

declare module 'adminjs' {
  /** Only in the components' bundle. */
  export function initTranslations(locale: Locale): { i18n: i18n }
}

declare module '@adminjs/design-system/styled-components' {
  export const ThemeProvider: ComponentType<{ theme: object; children: ReactNode }>
}
