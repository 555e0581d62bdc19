// Names the columns of a file that someone else laid out.
import type {
  FileColumn,
  ReviewedImport,
  ReviewQuestion,
} from '../../schema/declarations/define-import.js'
import { quoted } from '../../sheets/reading.js'
import { chosenByIndex, mapColumns, nameOf, sameField, type Mapping } from '../table/mapping.js'
import type { Target } from '../table/names.js'
import type { Parts } from './find-header.js'
import { shaped } from './shapes.js'

export interface Arranged extends Mapping<Target> {
  columns: FileColumn[]
  /** Which column is a required one. */
  questions: ReviewQuestion[]
  /** All that staff have chosen, by place. */
  map: Record<string, string>
}

interface Wishes {
  earlier: Record<string, string>
  map: Record<string, string>
  answers: ReadonlyMap<string, string>
}

const MOST_CHOICES = 30

export function arrange(
  declared: ReviewedImport,
  targets: Target[],
  { headers, rows }: Parts,
  wishes: Wishes,
): Arranged {
  const map = mapOf(declared, headers, wishes)
  const byHeading = mapColumns(headers, targets, map)
  const suggested = headers.map((heading, at): FileColumn => {
    const name = byHeading.mapped[at]?.name
    const isTied = byHeading.mapped.filter((other) => other?.name === name).length > 1
    const by = Object.hasOwn(map, `#${at + 1}`) ? 'staff' : name && !isTied ? 'heading' : 'arrange'
    return { heading, name, by, cells: rows.map(({ cells }) => shaped(cells[at])) }
  })
  // Totals and notes would blur what a column is like.
  const isDated = rows.map((_, at) => suggested.some(({ cells }) => cells[at]?.shape === 'date'))
  const dated = suggested.map((column) => ({
    ...column,
    cells: column.cells.filter((_, at) => isDated[at]),
  }))
  const names = declared.arrange?.(isDated.includes(true) ? dated : suggested) ?? []
  const columns = suggested.map((column, at): FileColumn =>
    column.by === 'staff' || names[at] === column.name
      ? column
      : { ...column, name: names[at], by: 'arrange' },
  )
  const questions: ReviewQuestion[] = []
  const problems: string[] = []
  for (const target of targets) {
    const { isRequired, isRepeatable } = declared.columns[target.name] ?? {}
    const own = columns.flatMap(({ name }, at) =>
      name === target.name ? [nameOf(headers, at)] : [],
    )
    if (own.length > 1 && !isRepeatable) problems.push(sameField(own))
    if (own.length > 0 || !isRequired) continue
    const question = whichColumn(target, columns, wishes.answers)
    if (question.choices.length === 0) problems.push(lacking(target))
    else questions.push(question)
    if (!question.answer) continue
    Object.assign(columns[Number(question.answer) - 1] ?? {}, { name: target.name, by: 'staff' })
  }
  const mapped = columns.map(({ name }) => targets.find((target) => target.name === name))
  const skipped = columns.map(({ name, by }) =>
    name ? undefined : by === 'staff' ? 'chosen' : 'unknown',
  )
  const chosen = columns.flatMap(({ name = '', by }, at) =>
    by === 'staff' ? [[`#${at + 1}`, name] as const] : [],
  )
  return { columns, mapped, skipped, problems, questions, map: Object.fromEntries(chosen) }
}

export function lacking({ label }: Target): string {
  return `The file has no column for ${quoted(label)}.`
}

/** A name that staff now give to another column leaves the one that had it. */
function mapOf(
  declared: ReviewedImport,
  headers: string[],
  wishes: Wishes,
): Record<string, string> {
  const given = [...chosenByIndex(headers, wishes.map)].map(([at, name]) => [`#${at + 1}`, name])
  const kept = Object.entries(wishes.earlier).filter(
    ([place, name]) =>
      Number(place.slice(1)) <= headers.length &&
      (name === '' ||
        declared.columns[name]?.isRepeatable ||
        !given.some(([, other]) => other === name)),
  )
  return Object.fromEntries([...kept, ...given]) as Record<string, string>
}

function whichColumn(
  { name, label, field }: Target,
  columns: FileColumn[],
  answers: Wishes['answers'],
): ReviewQuestion {
  const wanted = field.type === 'date' ? 'date' : field.type === 'text' ? 'text' : 'number'
  const choices = columns
    .flatMap(({ heading, name: taken, by, cells }, at) => {
      const example = cells.find(({ shape }) => shape === wanted)
      if (taken || by === 'staff' || !example) return []
      const column = heading ? quoted(heading) : `Column ${at + 1}`
      return [{ value: String(at + 1), label: `${column}, which has ${quoted(example.text)}` }]
    })
    .slice(0, MOST_CHOICES)
  const answer = choices.find(({ value }) => value === answers.get(name))?.value
  return { key: name, text: `Which column is ${quoted(label)}?`, choices, answer }
}
