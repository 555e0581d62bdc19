import { createHash, randomInt } from 'node:crypto'

/** Set by `npm run faults`. */
export const isLong = process.env.MODE === 'long'
export const seed = process.env.FAULT_SEED ?? String(isLong ? randomInt(1e9) : 1)

export type Chance = ReturnType<typeof chanceFor>

/** Each name has a sequence of its own, so a new route or model does not shift the others'. */
export function chanceFor(name: string) {
  let draws = 0
  const below = (limit: number) =>
    createHash('md5').update(`${seed} ${name} ${draws++}`).digest().readUInt32BE() % limit
  return {
    below,
    oneIn: (count: number) => below(count) === 0,
    pick: <Item>(items: readonly Item[]) => items[below(items.length || 1)] as Item,
  }
}
