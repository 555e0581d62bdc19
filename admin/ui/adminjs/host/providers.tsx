import { ThemeProvider } from '@adminjs/design-system/styled-components'
import { AdminModal, createStore, dropNotice, type ReduxState } from 'adminjs'
import { useEffect, useId, useSyncExternalStore, type ReactNode } from 'react'
import { I18nextProvider } from 'react-i18next'
import { Provider } from 'react-redux'
import { useInRouterContext } from 'react-router-dom'
import type { Host, Screens } from '../contract.js'
import { AdminJsRouter } from './router.js'
import { useTheme } from './theme.js'
import { noticeText, translationsFor } from './translations.js'

declare const REDUX_STATE: ReduxState

export function providersFor(screens: Screens): Host['Providers'] {
  const store = createStore(REDUX_STATE)
  const { branding, locale, paths } = store.getState()
  const i18n = translationsFor(locale, screens)
  store.subscribe(() => {
    const [notice] = store.getState().notices
    if (!notice) return
    screens.notify({ type: notice.type ?? 'info', message: noticeText(i18n, notice) })
    store.dispatch(dropNotice(notice.id))
  })
  return function Providers({ navigation, children }): ReactNode {
    const [theme, isFirst] = [useTheme(branding.theme), useIsFirst()]
    const modal = isFirst && <AdminModal />
    // A layout has components within it.
    if (useInRouterContext())
      return (
        <>
          {children}
          {modal}
        </>
      )
    return (
      <Provider store={store}>
        <ThemeProvider theme={theme}>
          <I18nextProvider i18n={i18n}>
            <AdminJsRouter navigation={navigation} rootPath={paths.rootPath}>
              {children}
              {modal}
            </AdminJsRouter>
          </I18nextProvider>
        </ThemeProvider>
      </Provider>
    )
  }
}

const mounted = new Set<string>()
const listeners = new Set<() => void>()

function subscribe(listener: () => void): () => void {
  listeners.add(listener)
  return () => listeners.delete(listener)
}

/** A page may show many components, and `useModal` must open one dialog. */
function useIsFirst(): boolean {
  const id = useId()
  useEffect(() => {
    mounted.add(id)
    if (mounted.size === 1) listeners.forEach((listener) => listener())
    return () => {
      const wasFirst = isFirst(id)
      mounted.delete(id)
      if (wasFirst) listeners.forEach((listener) => listener())
    }
  }, [id])
  return useSyncExternalStore(subscribe, () => isFirst(id))
}

function isFirst(id: string): boolean {
  return mounted.values().next().value === id
}
