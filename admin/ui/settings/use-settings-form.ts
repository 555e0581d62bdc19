import { useState } from 'react'
import type { FieldDescription, Value } from '../../../src/schema/declarations/description.js'
import type { SettingsAnswer } from '../../protocol/settings-protocol.js'
import { errorsOf, post, refusalOf, type Answer, type Errors } from '../base/api.js'
import { SETTINGS } from '../base/paths.js'

export interface SettingsForm {
  draft: Record<string, string>
  errors: Errors
  /** Why the last request was declined, unless a field says so. */
  refusal?: string
  isBusy: boolean
  /** Something was typed since the last request that succeeded. */
  isTyped: boolean
  set: (name: string, value: Value) => void
  /** Gives nothing when the server declines. */
  send: (body: object) => Promise<Answer | undefined>
}

export interface SectionProps {
  settings: SettingsAnswer
}

export type Asked = Pick<FieldDescription, 'name' | 'label'> & Partial<FieldDescription>

export function useSettingsForm(initial: Record<string, string>): SettingsForm {
  const [draft, setDraft] = useState(initial)
  const [errors, setErrors] = useState<Errors>({})
  const [refusal, setRefusal] = useState<string>()
  const [isBusy, setBusy] = useState(false)
  const [isTyped, setTyped] = useState(false)
  return {
    ...{ draft, errors, refusal, isBusy, isTyped },
    set(name, value) {
      setTyped(true)
      setDraft((last) => ({ ...last, [name]: String(value ?? '') }))
      setErrors((last) => ({ ...last, [name]: undefined }))
    },
    async send(body) {
      setBusy(true)
      const answer = await post(SETTINGS, body)
      const marked = errorsOf(answer)
      setBusy(false)
      setErrors(marked)
      setRefusal(Object.keys(marked).length > 0 ? undefined : refusalOf(answer))
      if (refusalOf(answer) !== undefined) return undefined
      setTyped(false)
      return answer
    },
  }
}
