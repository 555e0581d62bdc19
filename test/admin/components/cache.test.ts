import { readdirSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { cachedBundle } from '../../../admin/components/cache.js'
import { useFolder } from '../../support/folder.js'
import { writeFiles } from '../../support/guide.js'

const folder = useFolder()
const cache = join(folder, 'cache')
const textOf = ({ content }) => gunzipSync(Buffer.from(content, 'base64')).toString()
const bundle = (name: string, into = cache) => cachedBundle({ Mine: join(folder, name) }, into)

test("bundles once, again after a change, and never with a project's own copies", async () => {
  const copies = ['react', 'adminjs', 'styled-components', 'react-redux', 'react-router-dom']
  writeFiles(folder, {
    ...Object.fromEntries(
      copies.map((name) => [`node_modules/${name}/index.js`, 'alert("a second copy")']),
    ),
    'word.ts': 'export const word = "first word"',
    'mine.css': '.mine { color: red }',
    'mine.tsx': `${copies.map((name) => `import '${name}'`).join('\n')}
      import './mine.css'
      import { word } from './word.js'
      export default () => <p>{word}</p>`,
  })
  const first = await bundle('mine')
  expect(textOf(first.script).match(/first word|a second copy/g)).toEqual(['first word'])
  expect(textOf(first.style)).toContain('.mine')

  const written = () => readdirSync(cache).map((name) => statSync(join(cache, name)).ino)
  const before = written()
  writeFileSync(join(folder, 'word.ts'), 'export const word = "first word"')
  expect(await bundle('mine')).toEqual(first)
  expect(written()).toEqual(before)

  writeFileSync(join(folder, 'word.ts'), 'export const word = "other word"')
  const second = await bundle('mine')
  expect(second.script.name).not.toBe(first.script.name)
  expect(textOf(second.script).includes('other word')).toBe(true)
})

test('does without a cache that cannot be written', async () => {
  writeFiles(folder, { 'plain.jsx': 'export default () => "plain word"' })
  const { script } = await bundle('plain', join(folder, 'plain.jsx', 'cache'))
  expect(textOf(script).includes('plain word')).toBe(true)
})

test('names the file and line of each fault', async () => {
  writeFiles(folder, {
    'syntax.tsx': 'const a = 1\nexport default () => <p>{a</p>',
    'missing.tsx': "\n\nimport b from 'not-installed'\nexport default b",
  })
  const files = { A: join(folder, 'syntax'), B: join(folder, 'missing') }
  const { message } = await cachedBundle(files, cache).catch((error) => error)
  expect(message).toMatch(/syntax\.tsx:2:\d+: /)
  expect(message).toMatch(/missing\.tsx:3:15: Could not resolve "not-installed"/)
})
