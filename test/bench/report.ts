import type { Figure } from './harness.js'

const number = (value: number) => value.toLocaleString('en', { maximumSignificantDigits: 3 })

/** A Markdown table, and how many targets were missed. Without `tenth` no target is judged. */
export function report(figures: Figure[], tenth?: Figure[]) {
  const rows = figures.flatMap((figure) => {
    const { work, unit, ours, baselineName = 'a tenth of the size' } = figure
    const baseline =
      figure.baseline === 'tenth'
        ? tenth?.find((small) => small.work === work)?.ours
        : figure.baseline
    const amount = (value: number) =>
      unit === 'ms' && value >= 1000 ? `${number(value / 1000)} s` : `${number(value)} ${unit}`
    if (baseline === undefined) return [[work, amount(ours), '', '', '', '']]
    const { ratio, target, isMet } = judge(figure, baseline)
    const verdict = !tenth || isMet === undefined ? '' : isMet ? 'met' : 'MISSED'
    return [
      [
        work,
        amount(ours),
        `${amount(baseline)}, ${baselineName}`,
        ratio,
        tenth ? target : '',
        verdict,
      ],
    ]
  })
  const head = ['Work', 'Duebook', 'Baseline', 'Ratio', 'Target', '']
  const width = (column: number) =>
    Math.max(3, ...[head, ...rows].map((row) => row[column]!.length))
  const lines = [head, head.map((_, column) => '-'.repeat(width(column))), ...rows].map(
    (row) => `| ${row.map((cell, column) => cell.padEnd(width(column))).join(' | ')} |`,
  )
  return { table: lines.join('\n'), missed: rows.filter((row) => row.includes('MISSED')).length }
}

function judge({ ours, atMost, timesAsFast }: Figure, baseline: number) {
  if (timesAsFast !== undefined) {
    const ratio = `${number(baseline / ours)}× as fast`
    return { ratio, target: `≥ ${timesAsFast}×`, isMet: baseline / ours >= timesAsFast }
  }
  const ratio = `${number(ours / baseline)}×`
  if (atMost === undefined) return { ratio, target: '' }
  return { ratio, target: `≤ ${atMost}×`, isMet: ours / baseline <= atMost }
}
