// Amounts become floating point here only to place the bars. Each bar's label is exact.
import type { ReactNode } from 'react'
import { Link } from 'react-router-dom'
import type { Chart } from '../../../src/schema/declarations/define-panel.js'
import { formatMoney, formatNumber } from '../base/format.js'
import { locale } from '../base/language.js'
import { linkPath } from '../base/paths.js'
import { gridLines } from './chart-scale.js'

type Group = Chart['groups'][number]
type BarValue = Group['bars'][number]['value']

const TOP = 12
const BOTTOM = 192
const HEIGHT = 230
// The share of a group's width that its bars take.
const FILLED = 0.72

/** Widths are percentages, so the text keeps its size at any width of the page. */
export function BarChart({ chart: { label, series, groups } }: { chart: Chart }): ReactNode {
  const values = groups.flatMap(({ bars }) => bars.map(({ value }) => value))
  const lines = gridLines(values.map(sizeOf))
  const [low = 0, high = 1] = [lines[0], lines.at(-1)]
  const y = (size: number): number => BOTTOM - ((size - low) / (high - low)) * (BOTTOM - TOP)
  const across = (share: number): string => `${(share / groups.length) * 100}%`
  const barWidth = FILLED / series.length
  return (
    <div className="bar-chart">
      <svg height={HEIGHT} role="group" aria-label={`${series.join(', ')}: ${label}`}>
        {lines.map((size) => (
          <g key={size} aria-hidden>
            <line x2="100%" y1={y(size)} y2={y(size)} className={size === 0 ? 'zero' : undefined} />
            <text x={-8} y={y(size) + 4} textAnchor="end">
              {gridLabel(size, values[0])}
            </text>
          </g>
        ))}
        {groups.map(({ name, bars }, place) => (
          <g key={place} className="group">
            <GroupLabel name={name} x={across(place + 0.5)} isFirst={place === 0} />
            {bars.map(({ value, link }, index) => {
              const words = `${groupName(name, 'long')}, ${series[index]}: ${exactly(value)}`
              const x = across(place + (1 - FILLED) / 2 + index * barWidth)
              const size = sizeOf(value)
              const height = size === 0 ? 0 : Math.max(1, Math.abs(y(size) - y(0)))
              const shape = (
                <g data-series={index % 4} role="img" aria-label={words}>
                  <title>{words}</title>
                  <rect
                    className="reach"
                    x={x}
                    y={TOP}
                    width={across(barWidth)}
                    height={BOTTOM - TOP}
                  />
                  <rect
                    x={x}
                    y={size > 0 ? y(0) - height : y(0)}
                    width={across(barWidth * 0.9)}
                    height={height}
                    rx={2}
                  />
                </g>
              )
              return (
                <g key={index}>
                  {link && size !== 0 ? <Link to={linkPath(link)}>{shape}</Link> : shape}
                </g>
              )
            })}
          </g>
        ))}
      </svg>
    </div>
  )
}

function GroupLabel({
  name,
  x,
  isFirst,
}: {
  name: Group['name']
  x: string
  isFirst: boolean
}): ReactNode {
  const beginsYear = typeof name !== 'string' && (isFirst || name.month.endsWith('-01'))
  return (
    <g aria-hidden textAnchor="middle">
      <text className="name" x={x} y={BOTTOM + 17}>
        {groupName(name, 'short')}
      </text>
      {beginsYear && (
        <text x={x} y={BOTTOM + 32}>
          {name.month.slice(0, 4)}
        </text>
      )}
    </g>
  )
}

export function groupName(name: Group['name'], month: 'short' | 'long'): string {
  if (typeof name === 'string') return name
  const year = month === 'long' ? 'numeric' : undefined
  return new Date(`${name.month}-01`).toLocaleDateString(locale, {
    month,
    year,
    timeZone: 'UTC',
  })
}

function sizeOf(value: BarValue): number {
  return typeof value === 'number' ? value : Number(value.amount)
}

function exactly(value: BarValue): string {
  return typeof value === 'number' ? formatNumber(value) : formatMoney(value.amount, value.currency)
}

function gridLabel(size: number, like?: BarValue): string {
  const currency = typeof like === 'object' && /^[A-Z]{3}$/.test(like.currency) && like.currency
  const money =
    currency && ({ style: 'currency', currency, currencyDisplay: 'narrowSymbol' } as const)
  return size.toLocaleString(locale, {
    notation: 'compact',
    maximumSignificantDigits: 3,
    ...money,
  })
}
