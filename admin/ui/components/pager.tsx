import type { ReactNode } from 'react'
import { t } from '../base/translate.js'
import { IconButton } from './button.js'

interface PagerProps {
  page: number
  perPage: number
  total: number
  totalIsEstimate?: boolean
  /** The rows on this page. An estimate cannot say whether more follow, but a full page can. */
  shown: number
  onPage: (page: number) => void
  /** With children, it also shows when everything fits on one page. */
  children?: ReactNode
}

export function Pager(props: PagerProps): ReactNode {
  const { page, perPage, total, totalIsEstimate, shown, onPage, children } = props
  const hasNext = totalIsEstimate ? shown >= perPage : page * perPage < total
  const hasPages = hasNext || page > 1
  if (!hasPages && !children) return null
  const lastPage = Math.ceil(total / perPage)
  const isLong = lastPage > 2 || page > 2
  const before = (page - 1) * perPage
  const range = { first: before + Math.min(1, shown), last: before + shown, total }
  return (
    <div className="pager">
      <span>
        {totalIsEstimate
          ? t('{first}–{last} of about {total}', range)
          : t('{first}–{last} of {total}', range)}
      </span>
      {children}
      {hasPages && (
        <div className="buttons">
          {isLong && (
            <IconButton
              icon="first"
              label={t('First page')}
              disabled={page === 1}
              onClick={() => onPage(1)}
            />
          )}
          <IconButton
            icon="left"
            label={t('Previous page')}
            disabled={page === 1}
            onClick={() => onPage(page - 1)}
          />
          <IconButton
            icon="right"
            label={t('Next page')}
            disabled={!hasNext}
            onClick={() => onPage(page + 1)}
          />
          {isLong && !totalIsEstimate && (
            <IconButton
              icon="last"
              label={t('Last page')}
              disabled={!hasNext}
              onClick={() => onPage(lastPage)}
            />
          )}
        </div>
      )}
    </div>
  )
}
