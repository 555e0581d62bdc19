const LINES = 4

/** Round values for the grid, in rising order. They include zero and enclose all the values. */
export function gridLines(values: number[]): number[] {
  const low = Math.min(0, ...values)
  const high = Math.max(0, ...values)
  if (low === high) return [0, 1]
  const least = values.every(Number.isInteger) ? 1 : 0
  const rough = Math.max((high - low) / LINES, least)
  const unit = 10 ** Math.floor(Math.log10(rough))
  const step = unit * ([1, 2, 5].find((factor) => factor * unit >= rough) ?? 10)
  const first = Math.floor(low / step)
  return Array.from({ length: Math.ceil(high / step) - first + 1 }, (_, n) => (first + n) * step)
}
