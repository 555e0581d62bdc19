// What the rules need from the database, which Duebook never adds to a user's tables by itself.
import { createHash } from 'node:crypto'
import pg from 'pg'
import { identifier, join, sql, type Sql } from '../database/sql.js'
import type { Catalog, Column, Model } from '../schema/catalog/model.js'
import { referenceBack } from '../schema/catalog/row.js'
import { latestParts } from './latest.js'
import { orderSentence } from './no-overlap.js'
import { purgesOf } from './purge-plan.js'
import { columnsOf, countsWhen, isInOrder, rangeOf, spanOf, type Span } from './span.js'

export interface Requirement {
  /** What it is and what goes wrong without it, to follow "The database lacks". */
  purpose: string
  /** Statements for a migration. */
  script: string
  /** Goes by what a constraint or an index covers, whatever its name. */
  isMet: Sql
}

const LONGEST_NAME = 63

export function requirementsOf(catalog: Pick<Catalog, 'models'>): Requirement[] {
  const all = [...catalog.models.values()].flatMap((model) => {
    const { noOverlap, latest = {} } = model.declaration
    const span = noOverlap && !model.isView ? spanOf(model, noOverlap) : undefined
    return [
      ...(span ? [orderConstraint(model, span), exclusionConstraint(model, span)] : []),
      ...purgesOf(model).map(({ at }) =>
        index(model, [at], 'keeps the purge job from reading every row'),
      ),
      ...Object.values(latest).flatMap((rule) => {
        const { children, child, by } = latestParts(catalog, model, rule)
        const columns = [...referenceBack(catalog, children).from, by]
        return child.isView
          ? []
          : [index(child, columns, `finds the newest row of each ${model.name}`)]
      }),
    ]
  })
  return [...new Map(all.map((requirement) => [requirement.script, requirement])).values()]
}

function orderConstraint(model: Model, span: Span): Requirement {
  const name = nameFor(model, 'span_check')
  return {
    purpose: `the constraint that checks ${model.name}.${span.to.name} against ${span.from.name}`,
    script: `ALTER TABLE ${model.table.text} ADD CONSTRAINT ${name} CHECK (${isInOrder(span, bare).text});
COMMENT ON CONSTRAINT ${name} ON ${model.table.text} IS ${pg.escapeLiteral(orderSentence(span))};`,
    isMet: hasConstraint(model, 'c', [span.from, span.to]),
  }
}

function exclusionConstraint(model: Model, span: Span): Requirement {
  const parts = [
    ...span.per.map((column) => sql`${bare(column)} WITH =`),
    sql`${rangeOf(span, bare)} WITH &&`,
  ]
  const conditions = countsWhen(span, bare)
  const where = conditions.length > 0 ? `\n  WHERE (${join(conditions, ' AND ').text})` : ''
  const extension = span.per.length > 0 ? 'CREATE EXTENSION IF NOT EXISTS btree_gist;\n' : ''
  return {
    purpose: `the constraint that keeps other writers from overlapping rows of ${model.name}`,
    script: `${extension}ALTER TABLE ${model.table.text} ADD CONSTRAINT ${nameFor(model, 'no_overlap')}
  EXCLUDE USING gist (${join(parts, ', ').text})${where};`,
    isMet: hasConstraint(model, 'x', columnsOf(span)),
  }
}

function hasConstraint(model: Model, type: string, columns: Column[]): Sql {
  return sql`EXISTS (
    SELECT FROM pg_constraint c WHERE c.conrelid = to_regclass(${model.table.text}) AND c.contype::text = ${type}
      AND ${numbersOf(model, columns)} <@ (c.conkey || ARRAY(
        SELECT refobjsubid::smallint FROM pg_depend WHERE objid = c.conindid AND refobjid = c.conrelid)))`
}

function index(model: Model, columns: Column[], use: string): Requirement {
  const names = columns.map(({ name }) => name).join(', ')
  const name = nameFor(model, `${columns.map(({ columnName }) => columnName).join('_')}_idx`)
  return {
    purpose: `the index on ${model.name} (${names}) that ${use}`,
    script: `-- Add @@index([${names}], map: ${name}) to the model ${model.name} too, or Prisma will drop it.
CREATE INDEX ${name} ON ${model.table.text} (${join(columns.map(bare), ', ').text});`,
    isMet: sql`EXISTS (
      SELECT FROM pg_index WHERE indrelid = to_regclass(${model.table.text}) AND indisvalid AND indpred IS NULL
        AND (indkey::smallint[])[0:${columns.length - 1}::integer] = ${numbersOf(model, columns)})`,
  }
}

function numbersOf(model: Model, columns: Column[]): Sql {
  return sql`ARRAY(
    SELECT attnum FROM unnest(${columns.map(({ columnName }) => columnName)}::name[]) WITH ORDINALITY wanted (name, place)
    JOIN pg_attribute ON attrelid = to_regclass(${model.table.text}) AND attname = name ORDER BY place)`
}

/** PostgreSQL cuts a long name short, which could make two the same. */
function nameFor({ tableName }: Model, suffix: string): string {
  const name = `${tableName}_${suffix}`
  if (Buffer.byteLength(name) <= LONGEST_NAME) return identifier(name).text
  return identifier(`duebook_${createHash('sha256').update(name).digest('hex').slice(0, 16)}`).text
}

function bare({ columnName }: Column): Sql {
  return identifier(columnName)
}
