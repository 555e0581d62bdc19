import { readdir, readFile } from 'node:fs/promises'
import { join, sep } from 'node:path'
import { packageRoot } from '../../src/base/paths.js'
import { Refusal } from '../../src/base/refusal.js'

/** The engine has the schema `duebook`, and the application every other. */
export type Owner = 'engine' | 'application'

/** One statement of a .sql file. */
export interface Source {
  file: string
  line: number
  kind: 'function' | 'view' | 'trigger'
  /** The comment that stands directly above it. */
  comment: string
  text: string
}

const FILES: Record<Owner, RegExp> = {
  engine: /^src\/database\/sql\/.+\.sql$/,
  application: /^src\/app\/.+\.sql$/,
}

// A semicolon, or something in which a semicolon ends nothing.
const TOKEN =
  /--.*|\/\*[^]*?\*\/|(\$\w*\$)[^]*?\1|\bE'(?:\\[^]|''|[^'\\])*'|'[^']*'|"[^"]*"|;|$(?![^])/gi
const LEADING_COMMENTS = /^(?:\s|--.*|\/\*[^]*?\*\/)*/
const CREATION = /^CREATE\s+(?:CONSTRAINT\s+)?(FUNCTION|VIEW|TRIGGER)\s/i
// After a quote it begins the name of a setting or a lock.
const IN_ENGINE = /(?<!')\bduebook"?\.["\w]/i

export async function readSources(owner: Owner): Promise<Source[]> {
  const entries = await readdir(join(packageRoot, 'src'), { recursive: true })
  const files = entries.map((entry) => `src/${entry.replaceAll(sep, '/')}`).sort()
  const sources = files
    .filter((file) => FILES[owner].test(file))
    .map(async (file) => parseSources(file, await readFile(join(packageRoot, file), 'utf8')))
  return (await Promise.all(sources)).flat()
}

export function parseSources(file: string, content: string): Source[] {
  const script = content.replaceAll('\r\n', '\n')
  const sources: Source[] = []
  let start = 0
  for (const { 0: token, index } of script.matchAll(TOKEN)) {
    if (token !== ';' && token !== '') continue
    const above = LEADING_COMMENTS.exec(script.slice(start, index))?.[0] ?? ''
    const text = script.slice(start + above.length, index)
    const line = script.slice(0, start + above.length).split('\n').length
    start = index + 1
    if (text === '') continue
    const kind = CREATION.exec(text)?.[1]?.toLowerCase() as Source['kind'] | undefined
    if (!kind) {
      throw new Refusal(
        `${file}:${line}: Only CREATE FUNCTION, CREATE TRIGGER and CREATE VIEW belong here, without OR REPLACE and with a function's body in quotes. Write anything else into a migration.`,
      )
    }
    if (token === '') throw new Refusal(`${file}:${line}: The statement lacks its semicolon.`)
    const comment = /(?:--.*\n)*$/.exec(above)?.[0] ?? ''
    sources.push({ file, line, kind, comment, text: `${text};` })
  }
  return sources
}

export function namesEngine({ text }: Source): boolean {
  return IN_ENGINE.test(withoutComments(text))
}

export function withoutComments(text: string): string {
  return text.replace(/('[^'\n]*')|--.*|\/\*[^]*?\*\//g, '$1')
}
