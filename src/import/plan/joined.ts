// A field that a file gives in several columns, such as a first and a last name.
import type { Model } from '../../schema/catalog/model.js'
import { quoted } from '../../sheets/reading.js'
import type { Joined, PartColumn } from './part.js'

/** Without a column of its first line, a town alone would take the place of a whole address. */
export function joinedIn(model: Model, columns: PartColumn[], notes: string[]): Joined[] {
  return Object.entries(model.declaration.imports?.joined ?? {}).flatMap(([name, layout]) => {
    const field = model.fields.get(name)
    const lines = layout.map((keys) =>
      keys.flatMap((key) => columns.filter(({ target }) => target.key === key)),
    )
    const pieces = lines.flat().filter((column) => !column.field)
    if (!field || pieces.length === 0) return []
    if (lines[0]?.length) return [{ field, lines }]
    const headers = pieces.map(({ header }) => quoted(header)).join(', ')
    notes.push(`Not imported (the rest of ${quoted(field.label)} is missing): ${headers}.`)
    return []
  })
}

/** A piece that the field's own column already holds, among more, is not repeated. */
export function joinText({ lines }: Joined, textIn: (column: PartColumn) => string): string {
  const own = lines.flat().find(({ field }) => field)
  const whole = own ? textIn(own) : ''
  return lines
    .map((line) =>
      line
        .map(textIn)
        .filter((text) => text && (text === whole || !hasWords(whole, text)))
        .join(' '),
    )
    .filter(Boolean)
    .join('\n')
}

export function hasWords(text: string, words: string): boolean {
  const [all, some] = [text, words].map((each) => ` ${each.replace(/[\s,]+/g, ' ').trim()} `)
  return all!.includes(some!)
}
