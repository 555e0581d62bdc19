import { useEffect } from 'react'
import { useSearchParams } from 'react-router-dom'
import type { SuggestionsAnswer } from '../../pages/suggestions-page.js'
import type { ModelView } from '../../protocol/protocol.js'
import { withQuery } from '../base/paths.js'
import { useAnswer } from '../base/use-answer.js'

/** Puts the model's suggestions into the address, which fills in the form. Says when that is done. */
export function useSuggestions({ name, suggests, can }: ModelView): boolean {
  const [query, setQuery] = useSearchParams()
  const path = suggests && can.create ? withQuery('/pages/suggestions', { model: name }) : undefined
  const { answer, isLoading } = useAnswer<SuggestionsAnswer>(path)
  const missing = Object.entries(isLoading ? {} : (answer?.values ?? {})).flatMap(
    ([field, value]) => (value === undefined || query.has(field) ? [] : [[field, value]]),
  )
  useEffect(() => {
    if (missing.length > 0) setQuery(new URLSearchParams([...query, ...missing]), { replace: true })
  })
  return !isLoading && missing.length === 0
}
