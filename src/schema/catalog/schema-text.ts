// What Prisma's parser does not report, or is stricter about than Duebook needs.

export interface SchemaFacts {
  provider?: string
  relationMode?: string
  views: Set<string>
  /** The PostgreSQL schema of each block that names one. */
  schemas: Map<string, string>
  notices: string[]
}

const BLOCK =
  /^[ \t]*(model|view|enum|datasource|generator)[ \t]+([\p{L}\d_-]+)[ \t]*\{([^]*?)^[ \t]*\}/gmu
const STRING_OR_COMMENT = /"(?:[^"\\\n]|\\.)*"|\/\/.*|\/\*[^]*?\*\//g
// A comment after it shows that it is meant, so it needs no notice.
const EXPLAINED_IGNORE = /@?@ignore(?=[ \t]*\/\/)/g
const CONNECTION_LINE =
  /^[ \t]*(url|directUrl|shadowDatabaseUrl|extensions)[ \t]*=(\s*\[[^\]]*\]|.*)/gm
const OWN_GENERATOR = `
generator client {
  provider = "prisma-client-js"
  previewFeatures = ["views"]
}`

/**
 * Drops the generators and the connection, which differ between Prisma 5, 6 and 7 and which
 * Duebook never uses. Lines keep their numbers, for error messages.
 */
export function withDatasourceOnly(files: [string, string][]): [string, string][] {
  const cleaned = files.map(([name, text]): [string, string] => [
    name,
    text.replace(BLOCK, (block, kind: string) => {
      if (kind === 'generator') return lineEndsOf(block)
      if (kind !== 'datasource') return block
      return block.replace(CONNECTION_LINE, lineEndsOf).replace(/\}$/, 'url = "postgresql://"\n}')
    }),
  ])
  return [...cleaned, ['duebook.prisma', OWN_GENERATOR]]
}

function lineEndsOf(text: string): string {
  return text.replace(/[^\n]/g, '')
}

export function scanSchema(text: string): SchemaFacts {
  const facts: SchemaFacts = { views: new Set(), schemas: new Map(), notices: [] }
  const code = text
    .replace(EXPLAINED_IGNORE, '')
    .replace(STRING_OR_COMMENT, (found) => (found.startsWith('"') ? found : ''))
  for (const [, kind, name = '', body = ''] of code.matchAll(BLOCK)) {
    if (kind === 'datasource') {
      facts.provider = /provider\s*=\s*"([^"]*)"/.exec(body)?.[1]
      facts.relationMode = /relationMode\s*=\s*"([^"]*)"/.exec(body)?.[1]
    }
    if (kind === 'view') facts.views.add(name)
    const schema = /@@schema\(\s*"([^"]*)"/.exec(body)?.[1]
    if (schema !== undefined) facts.schemas.set(name, schema)
    if (kind === 'model' || kind === 'view') facts.notices.push(...partsLeftOut(name, body))
  }
  return facts
}

function partsLeftOut(model: string, body: string): string[] {
  const lines = body.replace(STRING_OR_COMMENT, '""').split('\n')
  if (lines.some((line) => line.includes('@@ignore'))) {
    return [`${model} is left out, because it is marked @@ignore.`]
  }
  return lines.flatMap((line) => {
    const [field, type = ''] = line.trim().split(/\s+/)
    if (type.startsWith('Unsupported(')) {
      return [`${model}.${field} is left out, because its type is Unsupported.`]
    }
    return /\s@ignore\b/.test(line)
      ? [`${model}.${field} is left out, because it is marked @ignore.`]
      : []
  })
}
