import { useState } from 'react'
import type { FieldDescription } from '../../../src/schema/declarations/description.js'
import type { ListAnswer, RecordView } from '../../protocol/protocol.js'
import { modelPath } from '../base/paths.js'
import { useAnswer } from '../base/use-answer.js'
import type { PickerScope } from './editor-props.js'

const PER_PAGE = 20
const LONGEST_VALUE = 200

interface Candidates {
  records: RecordView[]
  isLoading: boolean
  error?: string
  /** Present while another page may follow. */
  loadMore?: () => void
}

/** What a picker offers for the typed text, a page at a time. With no text it asks nothing. */
export function useCandidates(
  field: FieldDescription,
  text: string | undefined,
  scope: PickerScope | undefined,
): Candidates {
  const [paging, setPaging] = useState({ text, page: 1, earlier: [] as RecordView[] })
  if (paging.text !== text) setPaging({ text, page: 1, earlier: [] })
  const { page, earlier } = paging
  const query = { q: text || undefined, page: String(page), perPage: String(PER_PAGE) }
  const path = modelPath(field.target ?? '', 'search', { ...query, ...narrowing(field, scope) })
  const { answer, isLoading, error } = useAnswer<ListAnswer>(
    text === undefined ? undefined : path,
    { delayMs: text && page === 1 ? 150 : 0 },
  )
  // After a failure, the answer is still that of the search before.
  const latest = (!error && answer?.records) || []
  const records = [...earlier, ...latest.filter(({ id }) => !earlier.some((e) => e.id === id))]
  const meta = answer?.meta
  const hasMore =
    latest.length === PER_PAGE && (meta?.totalIsEstimate || meta?.total !== records.length)
  const loadMore = (): void => {
    if (!isLoading) setPaging({ text, page: page + 1, earlier: records })
  }
  return { records, isLoading, error, loadMore: hasMore ? loadMore : undefined }
}

/** Long values narrow nothing, and would not fit in an address. */
function narrowing(
  field: FieldDescription,
  scope?: PickerScope,
): Record<string, string | undefined> {
  if (!scope) return {}
  const short = Object.entries(scope.values).filter(
    ([, value]) => JSON.stringify(value).length <= LONGEST_VALUE,
  )
  const values = JSON.stringify(Object.fromEntries(short))
  return { for: `${scope.model}.${field.name}`, forId: scope.id, values }
}
