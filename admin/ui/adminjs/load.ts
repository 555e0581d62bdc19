import React, { useEffect } from 'react'
import ReactDOM from 'react-dom'
import jsxRuntime from 'react/jsx-runtime'
import type { ComponentsAnswer } from '../../protocol/components-protocol.js'
import { get } from '../base/api.js'
import { language } from '../base/language.js'
import { notify } from '../base/notify.js'
import { state } from '../base/state.js'
import { createStore, useStore } from '../base/store.js'
import { t } from '../base/translate.js'
import type { Bundle, Host } from './contract.js'

const loaded = createStore<{ host?: Host; hasFailed?: boolean } | undefined>(undefined)

/** Fetches AdminJS's front end when the first component is shown. */
export function useHost(): { host?: Host; hasFailed?: boolean } {
  useEffect(() => {
    const now = loaded.get()
    if (now && !now.hasFailed) return
    loaded.set({})
    load().then(
      (host) => loaded.set({ host }),
      (error) => {
        console.error(error)
        loaded.set({ hasFailed: true })
      },
    )
  }, [])
  return useStore(loaded) ?? {}
}

async function load(): Promise<Host> {
  const { script, style, env = '{}', store, notice } = await get<ComponentsAnswer>('/components')
  if (!script || !store) throw new Error(notice?.message)
  // AdminJS's modules read these as they load. The bundle takes its React from here.
  Object.assign(globalThis, {
    REDUX_STATE: JSON.parse(store) as unknown,
    AdminJS: { UserComponents: {}, env: JSON.parse(env) as unknown },
    duebookReact: { react: React, 'react-dom': ReactDOM, 'react/jsx-runtime': jsxRuntime },
  })
  if (style) {
    const link = { rel: 'stylesheet', href: state.rootPath + style }
    document.head.append(Object.assign(document.createElement('link'), link))
  }
  const bundle = (await import(state.rootPath + script)) as Bundle
  const buttons = { changePassword: t('Change password'), cancel: t('Cancel') }
  return bundle.start({ models: state.models, language, buttons, notify })
}
