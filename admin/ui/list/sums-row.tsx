import type { ReactNode } from 'react'
import type { SumsAnswer } from '../../protocol/list-protocol.js'
import type { FieldView, ModelView } from '../../protocol/protocol.js'
import { formatMoney, formatNumber } from '../base/format.js'
import { modelPath } from '../base/paths.js'
import { t } from '../base/translate.js'
import { useAnswer } from '../base/use-answer.js'
import { narrowingIn } from './layouts.js'

// Sums read every row, so they wait until staff have stopped typing.
const DELAY_MS = 300

interface SumsProps {
  model: ModelView
  columns: FieldView[]
  query: URLSearchParams
  hasSelection: boolean
}

/** What each money column adds up to, over all pages. */
export function SumsRow({ model, columns, query, hasSelection }: SumsProps): ReactNode {
  const names = model.summed?.filter((name) => columns.some((field) => field.name === name)) ?? []
  const asked = new URLSearchParams([...narrowingIn(query), ['fields', names.join()]])
  const { answer, error, isLoading } = useAnswer<SumsAnswer>(
    names.length > 0 ? modelPath(model.name, 'listSums', asked) : undefined,
    { delayMs: DELAY_MS },
  )
  if (names.length === 0) return null
  const sumsOf = (name: string): ReactNode =>
    isLoading
      ? '…'
      : answer?.sums[name]?.map(({ amount, currency }) => (
          <div key={currency}>
            {currency ? formatMoney(amount, currency) : formatNumber(amount)}
          </div>
        ))
  return (
    <tfoot>
      <tr>
        {hasSelection && <td />}
        {error ? (
          <td className="wraps" colSpan={columns.length}>
            {t('There are no sums.')} {error}
          </td>
        ) : (
          columns.map(({ name, label }, index) => {
            const heading = index === 0 && <span>{t('Sum of all pages')}</span>
            if (!names.includes(name)) return <td key={name}>{heading}</td>
            return (
              <td key={name} className="number" data-sum={label}>
                {heading}
                <div>{sumsOf(name)}</div>
              </td>
            )
          })
        )}
      </tr>
    </tfoot>
  )
}
