import { useState } from 'react'
import type { ListAnswer, RelatedView } from '../../protocol/protocol.js'
import { modelPath } from '../base/paths.js'
import { useAnswer, type Loading } from '../base/use-answer.js'
import type { Order } from '../list/record-table.js'

interface RelatedRows extends Loading<ListAnswer> {
  onPage: (page: number) => void
  onSort: (order: Order) => void
}

/** One page of the rows that point to a record. A record that is not saved yet has none. */
export function useRelated(related: RelatedView, id: string | undefined): RelatedRows {
  const [{ page, order }, setView] = useState<{ page: number; order?: Order }>({ page: 1 })
  const perPage = related.inlineFields ? '20' : '10'
  const query = { [`filters.${related.via}`]: id, page: String(page), perPage, ...order }
  const loading = useAnswer<ListAnswer>(
    id === undefined ? undefined : modelPath(related.model, 'list', query),
  )
  return {
    ...loading,
    onPage: (page) => setView({ page, order }),
    onSort: (order) => setView({ page: 1, order }),
  }
}
