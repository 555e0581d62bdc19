import { hasCutDigits } from '../cells/numbers.js'
import { isExcerpt } from '../long-values.js'
import { isTotalLabel } from './totals.js'

/** Text that an import would not take for a plain value, unless the file marks it as one. */
export function couldMislead(text: string): boolean {
  // A decimal comma has quotes around it anyway, so they say nothing there.
  const isLikeCut = !text.includes(',') && hasCutDigits(text)
  return text.startsWith('```') || isLikeCut || isExcerpt(text) || isTotalLabel(text)
}
