import jsonc from 'jsonc-parser'
import { Refusal } from '../../base/refusal.js'
import { humanize, inSentence } from '../../base/words.js'
import { checkColumns, checkSize } from '../limits.js'
import { quoted, type Reading } from '../reading.js'
import type { Cell, Sheet, SheetRow } from '../sheet.js'

const SHAPE = 'A JSON file must hold a list of objects, one for each row.'
const DEEPEST = 250

interface Member {
  name: string
  cell: Cell
  line: number
}

interface JsonObject {
  line: number
  members: Member[]
}

/** Takes a list of objects, one object a line, or an object that wraps the list. */
export function readJson(text: string, { notes }: Reading): Sheet {
  const isList = text[firstToken(text)] === '['
  // The brackets make a list of objects that stand one a line.
  const objects = isList ? objectsIn(text, 0) : unwrapped(objectsIn(`[${text}\n]`, 0, true))
  // A row is known by its line, so no two may have the same.
  if (objects.some(({ line }, index) => line === objects[index - 1]?.line)) {
    objects.forEach((object, index) => (object.line = index + 1))
    notes.push('Several rows share a line of the file, so each counts as a line of its own.')
  }
  const columns = new Map<string, number>()
  let count = 0
  const rows = objects.map(({ line, members }): SheetRow => {
    const cells: Cell[] = []
    for (const { name, cell } of members) {
      if (!columns.has(name)) checkColumns(columns.set(name, columns.size).size, line)
      const index = columns.get(name) ?? 0
      if (cells[index] !== undefined) throw new Refusal(`Line ${line} has ${quoted(name)} twice.`)
      cells[index] = cell
    }
    checkSize(0, (count += cells.length))
    return { line, cells }
  })
  return { format: 'json', rows: [{ line: 0, cells: [...columns.keys()] }, ...rows] }
}

/** Comments may come first. */
function firstToken(text: string): number {
  const scanner = jsonc.createScanner(text, true)
  scanner.scan()
  return scanner.getTokenOffset()
}

function unwrapped(objects: JsonObject[]): JsonObject[] {
  const members = objects.length === 1 ? (objects[0]?.members ?? []) : []
  const [list, other] = members.filter(
    ({ cell }) => typeof cell === 'object' && cell.kind === 'json' && /^\[\s*\{/.test(cell.text),
  )
  if (!list || other || typeof list.cell !== 'object') return objects
  return objectsIn(list.cell.text, list.line - 1)
}

/** Numbers and nested values keep their source text, so that no digit is lost. */
function objectsIn(text: string, linesBefore: number, lacksCommas = false): JsonObject[] {
  const objects: JsonObject[] = []
  let [depth, start, startLine, name] = [0, 0, 0, '']
  const add = (cell: Cell, line: number): void =>
    void objects.at(-1)?.members.push({ name, cell, line: linesBefore + line + 1 })
  const open = (offset: number, _length: number, line: number): void => {
    depth++
    if (depth > DEEPEST) throw new Refusal(`Line ${linesBefore + line + 1} nests too deeply.`)
    if (depth === 3) [start, startLine] = [offset, line]
    if (depth !== 2) return
    if (text[offset] !== '{') throw new Refusal(SHAPE)
    checkSize(objects.push({ line: linesBefore + line + 1, members: [] }), 0)
  }
  const close = (offset: number): void => {
    if (depth-- === 3) add({ kind: 'json', text: text.slice(start, offset + 1) }, startLine)
  }
  const visitor: jsonc.JSONVisitor = {
    onObjectBegin: open,
    onArrayBegin: open,
    onObjectEnd: close,
    onArrayEnd: close,
    onObjectProperty(property) {
      if (depth === 2) name = property
    },
    onLiteralValue(value: unknown, offset, length, line) {
      if (depth < 2) throw new Refusal(SHAPE)
      if (depth === 2) add(literal(value, text.slice(offset, offset + length)), line)
    },
    onError(code, _offset, _length, line) {
      const fault = jsonc.printParseErrorCode(code)
      if (lacksCommas && depth === 1 && fault === 'CommaExpected') return
      const where = `line ${linesBefore + line + 1}`
      throw new Refusal(`The JSON is not valid on ${where}: ${inSentence(humanize(fault))}.`)
    },
  }
  jsonc.visit(text, visitor, { allowTrailingComma: true })
  return objects
}

function literal(value: unknown, source: string): Cell {
  if (value === null) return ''
  if (typeof value === 'string') return { kind: 'text', text: value }
  return { kind: typeof value === 'number' ? 'number' : 'json', text: source }
}
