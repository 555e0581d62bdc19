// npm run translations [-- LANGUAGE] [--write]
import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { parseArgs } from 'node:util'
import { partPath, PARTS, shippedLanguages } from '../../admin/translations/load.js'
import { gapsIn, gapsInWords } from './gaps.js'

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { write: { type: 'boolean' } },
})

for (const language of positionals.length > 0 ? positionals : shippedLanguages()) {
  if (values.write) begin(language)
  if (!shippedLanguages().includes(language)) {
    console.error(`There is no catalogue for "${language}". Add --write to begin one.`)
    process.exit(2)
  }
  for (const gaps of await gapsIn(language)) {
    const lines = gapsInWords(values.write ? { ...gaps, unneeded: [] } : gaps)
    for (const line of lines) console.log(`${language}/${line}`)
    if (lines.length > 0) process.exitCode = 1
    if (!values.write) continue
    writeFileSync(partPath(language, gaps.part), `${JSON.stringify(gaps.wanted, null, 2)}\n`)
  }
}

function begin(language: string): void {
  for (const path of PARTS.map((part) => partPath(language, part))) {
    mkdirSync(dirname(path), { recursive: true })
    if (!existsSync(path)) writeFileSync(path, '{}\n')
  }
}
