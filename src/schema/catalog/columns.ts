import { humanize } from '../../base/words.js'
import { identifier } from '../../database/sql.js'
import type { Value, ValueType, Widget } from '../declarations/description.js'
import type { Datamodel, PrismaField } from './datamodel.js'
import type { Column } from './model.js'

type Types = Record<string, [type: ValueType, sqlType: string] | undefined>

const BY_PRISMA_TYPE: Types = {
  String: ['text', 'text'],
  Int: ['integer', 'integer'],
  BigInt: ['bigint', 'bigint'],
  Float: ['float', 'double precision'],
  Decimal: ['decimal', 'numeric'],
  Boolean: ['boolean', 'boolean'],
  DateTime: ['instant', 'timestamp'],
  Json: ['json', 'jsonb'],
  Bytes: ['bytes', 'bytea'],
}
const BY_NATIVE_TYPE: Types = {
  Uuid: ['uuid', 'uuid'],
  Char: ['text', 'bpchar'],
  Citext: ['text', 'citext'],
  Inet: ['text', 'inet'],
  Xml: ['text', 'xml'],
  Bit: ['text', 'varbit'],
  VarBit: ['text', 'varbit'],
  SmallInt: ['integer', 'smallint'],
  Oid: ['integer', 'oid'],
  Real: ['float', 'real'],
  Money: ['decimal', 'money'],
  Date: ['date', 'date'],
  Time: ['time', 'time'],
  Timetz: ['time', 'timetz'],
  Timestamptz: ['instant', 'timestamptz'],
  Json: ['json', 'json'],
}
const WIDGETS_BY_NAME: [RegExp, Widget][] = [
  [/\be ?mail$/, 'email'],
  [/\b(url|website)$/, 'url'],
  [/\bphone$/, 'phone'],
  [/\b(description|body|content|bio|notes?|comment|address|message)$/, 'textarea'],
]
const SECRET_NAME =
  /password|passwd|passphrase|token|secret(?!ar)|(private|api|signing|encryption) ?key|\b(pwd|salt|hashe[ds])\b|hash\b/
const LONG_TEXT = 300
const EXACT_DIGITS = 15

/** Stands for a generator where a UUID key has none, since nobody wants to type one. */
export const OWN_UUID = 'duebook'

export function describeColumn(field: PrismaField, { enums }: Datamodel): Column {
  const native = field.nativeType
    ? { name: field.nativeType[0], args: field.nativeType[1].map(Number) }
    : undefined
  const [type, sqlType] = BY_NATIVE_TYPE[native?.name ?? ''] ??
    BY_PRISMA_TYPE[field.type] ?? ['enum', '']
  const hasDefault = field.hasDefaultValue || field.isUpdatedAt === true
  const isGenerated = typeof field.default === 'object' && !Array.isArray(field.default)
  const isComparable = type !== 'json' && type !== 'bytes' && sqlType !== 'xml'
  const maxLength = type === 'text' ? native?.args[0] : undefined
  const label = humanize(field.name)
  const column: Column = {
    kind: 'column',
    name: field.name,
    label,
    help: helpOf(field.documentation),
    type,
    sqlType,
    native,
    columnName: field.dbName ?? field.name,
    isList: field.isList,
    nullable: !field.isRequired,
    required: field.isRequired && !hasDefault && !field.isList,
    editable: field.isUpdatedAt || (field.isId && isGenerated) ? 'never' : 'always',
    hasDefault,
    generator: isGenerated ? (field.default as { name: string }).name : undefined,
    isUpdatedAt: field.isUpdatedAt === true,
    isSecret: looksSecret(label.toLowerCase(), type),
    initial: isGenerated ? undefined : initialValue(field, type),
    maxLength,
    widget:
      type === 'text' && !field.isList ? widgetFor(label.toLowerCase(), maxLength) : undefined,
    sortable: isComparable,
    filterable: true,
  }
  const choices = enums.find(({ name }) => field.kind === 'enum' && name === field.type)
  if (!choices) return column
  return {
    ...column,
    sqlType: identifier(...(choices.schema ? [choices.schema] : []), choices.dbName ?? choices.name)
      .text,
    choices: choices.values.map(({ name }) => ({ value: name, label: humanize(name) })),
    stored: new Map(choices.values.map(({ name, dbName }) => [name, dbName ?? name])),
  }
}

/** Lines that start with `@` or `[` speak to other generators, not to staff. */
export function helpOf(documentation: string | undefined): string | undefined {
  const lines = (documentation ?? '').split(/\n|\\n/).map((line) => line.trim())
  return lines.filter((line) => /^[^@[]/.test(line)).join(' ') || undefined
}

export function looksSecret(words: string, type: ValueType): boolean {
  const canHoldOne = ['text', 'uuid', 'json', 'bytes'].includes(type)
  return canHoldOne && SECRET_NAME.test(words) && !words.endsWith(' id')
}

function initialValue(field: PrismaField, type: ValueType): Value | undefined {
  const given = field.default as Value | undefined
  if (given === undefined) {
    return type === 'boolean' && field.isRequired && !field.isList ? false : undefined
  }
  // The parser gives these in a form of its own. Left out, they still get their default.
  if (['bytes', 'instant', 'date', 'time'].includes(type)) return undefined
  if (type !== 'decimal' && type !== 'bigint') return given
  if (type === 'decimal' && String(given).length > EXACT_DIGITS) return undefined
  return Array.isArray(given) ? given.map(String) : String(given)
}

function widgetFor(words: string, maxLength = 0): Widget | undefined {
  const widget = WIDGETS_BY_NAME.find(([pattern]) => pattern.test(words))?.[1]
  return widget ?? (maxLength > LONG_TEXT ? 'textarea' : undefined)
}
