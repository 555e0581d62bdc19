import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { Linter } from 'eslint'
import { expect, test } from 'vitest'
import { oneDirection } from '../../scripts/one-direction.js'
import { useFolder } from '../support/folder.js'

const cwd = useFolder()
const imports = {
  'top/a.js': ['./b.js', '../low/x/one.js'],
  'top/b.js': ['./a.js'],
  'low/x/one.js': ['../y/one.js'],
  'low/x/two.js': [],
  'low/y/one.js': [],
  'low/y/two.js': ['../x/two.js'],
  'low/up.js': ['../top/b.js'],
}
const textOf = (file) => imports[file].map((name) => `import '${name}'`).join('\n')
for (const file of Object.keys(imports)) {
  mkdirSync(dirname(join(cwd, file)), { recursive: true })
  writeFileSync(join(cwd, file), textOf(file))
}

test.each([
  ['top/b.js', 'This makes a ring: top/b.js → top/a.js → top/b.js.'],
  ['low/y/two.js', 'This makes a ring: low/y → low/x → low/y.'],
  ['low/up.js', 'top is above low.'],
])('%s is refused', (file, message) => {
  const config = {
    plugins: { layout: { rules: { oneDirection } } },
    rules: { 'layout/oneDirection': ['error', { '.': ['top', 'low'] }] },
  }
  expect(new Linter({ cwd }).verify(textOf(file), config, join(cwd, file))).toMatchObject([
    { message },
  ])
})
