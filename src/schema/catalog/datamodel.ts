import { readdir, readFile, stat } from 'node:fs/promises'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { Refusal } from '../../base/refusal.js'
import { scanSchema, withDatasourceOnly } from './schema-text.js'

/** A schema as Prisma's own parser describes it. */
export interface Datamodel {
  models: PrismaModel[]
  enums: PrismaEnum[]
  /** All files as one text, without generators. */
  text: string
  /** False with `relationMode = "prisma"`, where `onDelete` is the client's work. */
  hasForeignKeys: boolean
  /** What the parser drops without a word. */
  notices: string[]
}

export interface PrismaModel {
  name: string
  dbName: string | null
  schema: string | null
  documentation?: string
  isView: boolean
  fields: PrismaField[]
  primaryKey: { name: string | null; fields: string[] } | null
  uniqueIndexes: { name: string | null; fields: string[] }[]
}

export interface PrismaField {
  name: string
  dbName?: string | null
  kind: 'scalar' | 'enum' | 'object'
  type: string
  documentation?: string
  isList: boolean
  isRequired: boolean
  isUnique: boolean
  isId: boolean
  isUpdatedAt?: boolean
  hasDefaultValue: boolean
  default?: string | number | boolean | (string | number | boolean)[] | { name: string }
  nativeType?: [string, string[]] | null
  relationName?: string
  relationFromFields?: string[]
  relationToFields?: string[]
  relationOnDelete?: 'Cascade' | 'Restrict' | 'NoAction' | 'SetNull' | 'SetDefault'
}

export interface PrismaEnum {
  name: string
  dbName: string | null
  schema?: string
  values: { name: string; dbName: string | null }[]
}

type SchemaFile = [name: string, text: string]

export async function readDatamodel(schemaPath: string): Promise<Datamodel> {
  const files = withDatasourceOnly(await readFiles(schemaPath))
  const text = files.map(([, content]) => content).join('\n')
  const { provider, relationMode, views, schemas, notices } = scanSchema(text)
  if (provider === undefined) throw new Refusal(`The schema at ${schemaPath} has no datasource.`)
  if (provider !== 'postgresql' && provider !== 'postgres') {
    throw new Refusal(`Duebook works with PostgreSQL only, and the provider here is "${provider}".`)
  }
  const { models, enums } = parse(files)
  return {
    models: models.map((model) => ({ ...model, isView: views.has(model.name) })),
    enums: enums.map((item) => ({ ...item, schema: schemas.get(item.name) })),
    text,
    hasForeignKeys: relationMode !== 'prisma',
    notices,
  }
}

async function readFiles(schemaPath: string): Promise<SchemaFile[]> {
  const found = await stat(schemaPath).catch(() => undefined)
  if (!found) throw new Refusal(`There is no Prisma schema at ${schemaPath}.`)
  const paths = found.isDirectory()
    ? (await readdir(schemaPath, { recursive: true }))
        .filter(
          (name) =>
            name.endsWith('.prisma') && !/(^|[\\/])(node_modules|generated)[\\/]/.test(name),
        )
        .sort()
        .map((name) => join(schemaPath, name))
    : [schemaPath]
  if (paths.length === 0) throw new Refusal(`The folder ${schemaPath} holds no .prisma file.`)
  return Promise.all(
    paths.map(async (path): Promise<SchemaFile> => {
      return [path, (await readFile(path, 'utf8')).replace(/^\uFEFF/, '')]
    }),
  )
}

function parse(prismaSchema: SchemaFile[]): Pick<Datamodel, 'models' | 'enums'> {
  const parser = createRequire(import.meta.url)('@prisma/prisma-schema-wasm') as {
    get_datamodel(request: string): string
  }
  try {
    const answer = parser.get_datamodel(JSON.stringify({ prismaSchema, noColor: true }))
    return JSON.parse(answer) as Datamodel
  } catch (cause) {
    if (!(cause instanceof Error) || !cause.message.startsWith('{')) throw cause
    const { message } = JSON.parse(cause.message) as { message: string }
    throw new Refusal(`The Prisma schema is not valid.\n${message.trim()}`, { cause })
  }
}
