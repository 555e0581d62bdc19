import { z } from 'zod'
import { Refusal } from '../base/refusal.js'
import { matching } from '../reading/lists/list.js'
import { orderFor } from '../reading/lists/order.js'
import type { Model } from '../schema/catalog/model.js'
import { rowOf } from '../schema/catalog/row.js'
import type { Context } from '../schema/declarations/context.js'
import type { SavedCriteria } from './saved-filter.js'

const LONGEST_JSON = 6000

const schema = z.strictObject({
  filters: z
    .record(z.string(), z.union([z.array(z.string()), z.string().transform((one) => [one])]))
    .default({}),
  q: z.string().optional(),
  sortBy: z.string().optional(),
  direction: z.enum(['asc', 'desc']).optional(),
  columns: z.string().optional(),
  layout: z.enum(['calendar', 'board']).optional(),
})

export function criteriaIn(given: unknown): SavedCriteria | undefined {
  return schema.safeParse(given).data
}

/** Checked against today's schema and the reader's rights, when saved and whenever read. */
export function checkCriteria(context: Context, model: Model, given: unknown): SavedCriteria {
  const criteria = criteriaIn(given)
  if (!criteria) {
    throw new Refusal(
      'The criteria must be an object with filters, q, sortBy, direction, columns and layout, all of them text.',
    )
  }
  // It has to fit in an address.
  if (JSON.stringify(criteria).length > LONGEST_JSON)
    throw new Refusal('This filter is too long to save.')
  matching(context, model, criteria)(rowOf(model))
  orderFor(model, criteria)
  return criteria
}
