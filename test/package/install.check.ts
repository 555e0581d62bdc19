import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { promisify } from 'node:util'
import { chromium } from 'playwright-core'
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { packageRoot } from '../../src/base/paths.js'
import * as visits from '../browser/workshop/visits.js'
import { executablePath, watch } from '../support/browser.js'
import { useDatabase } from '../support/database.js'
import { useFolder } from '../support/folder.js'
import { commands, examples, guideTables, writeFiles } from '../support/guide.js'
import { firstAdmin } from '../support/process.js'
import { firstAdminAt } from '../support/sign-in.js'

const folder = useFolder()
const source = join(folder, 'source')
const t = useDatabase({ migrations: 'none', setup: guideTables })
// What `npm run` and vitest add would steer the inner npm.
const inherited = Object.entries(process.env).filter(
  ([name]) =>
    !/^(npm_(?!config_(registry|cache))|NODE_ENV|INIT_CWD|DUEBOOK_|DATABASE_URL|SMTP_URL)/.test(
      name,
    ),
)
const env = { ...Object.fromEntries(inherited), XDG_CACHE_HOME: join(folder, '.cache') }
const tool = (name: string) => join(packageRoot, 'node_modules', '.bin', name)
const run = (cwd: string, command: string, ...args: string[]) =>
  promisify(execFile)(command, args, {
    cwd,
    env: { ...env, CHECKPOINT_DISABLE: '1' },
    maxBuffer: 2 ** 26,
  })

// The working tree is copied, so that packing leaves its dist/ alone.
beforeAll(async () => {
  const { stdout } = await run(packageRoot, 'git', 'ls-files', '-zco', '--exclude-standard')
  for (const file of stdout.split('\0').filter(Boolean)) {
    if (fs.existsSync(join(packageRoot, file)))
      fs.cpSync(join(packageRoot, file), join(source, file))
  }
  await run(source, 'git', 'init')
  await run(source, 'git', 'add', '.')
  await run(
    source,
    'git',
    '-c',
    'user.name=Check',
    '-c',
    'user.email=check@example.org',
    'commit',
    '-qm',
    'Check',
  )
  fs.symlinkSync(join(packageRoot, 'node_modules'), join(source, 'node_modules'))
  await run(source, 'npm', 'pack')
  fs.renameSync(
    join(
      source,
      fs.readdirSync(source).find((name) => name.endsWith('.tgz'))!,
    ),
    tarball,
  )
})

const tarball = join(folder, 'duebook.tgz')
const gitUrl = `git+${pathToFileURL(source).href}`
// A project on other versions than Duebook's, and one with nothing.
const others = ['express@4', '@types/express@4', '@prisma/client@7']

describe.each([
  { name: 'tarball', what: [tarball, '--ignore-scripts', ...others], isBuilt: true },
  { name: 'git', what: [gitUrl], isBuilt: true },
  { name: 'git-without-scripts', what: [gitUrl, '--ignore-scripts'], isBuilt: false },
])('installed from $name below a dot-folder', ({ name, what, isBuilt }) => {
  const project = join(folder, '.projects', name)
  const modules = join(project, 'node_modules')
  let installed: string[]

  beforeAll(async () => {
    writeFiles(project, { ...examples, 'package.json': '{ "private": true, "type": "module" }' })
    await run(project, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...what)
    installed = filesIn(modules)
  })

  test("is built as expected, and brings none of Prisma's engines", () => {
    expect(fs.existsSync(join(modules, 'duebook', 'dist'))).toBe(isBuilt)
    expect(
      installed.filter((file) => /(^|node_modules\/)(prisma|@prisma\/engines)\//.test(file)),
    ).toEqual([])
  })

  test('serves the shipped application on the embedded database', async () => {
    const staff = await serve(project, ['npx', 'duebook', 'serve'], {})
    expect((await staff.create('Note', { title: name })).params.title).toBe(name)
  })

  test('serves a schema with its config', async () => {
    const staff = await serve(project, ['npx', 'duebook', ...commands.at(-1)!], {
      DATABASE_URL: t.url,
    })
    await checkGuide(staff)
  })

  test("mounts in the guide's Express application", async () => {
    await checkGuide(await serve(project, ['node', 'server.js'], { DATABASE_URL: t.url }))
  })

  if (isBuilt) {
    test('gives import and require one copy', async () => {
      const code = `import('duebook').then(({ Refusal }) => console.log(Refusal === require('duebook').Refusal))`
      expect((await run(project, 'node', '--input-type=commonjs', '-e', code)).stdout).toBe(
        'true\n',
      )
    })

    test('has types that accept the guide, and reject a misspelt field', async () => {
      await generateTypes(project)
      writeFiles(project, {
        'misspelt.ts': examples['loan.ts']!.replace("'dueOn'", "'dueOnn'"),
        'host.ts': `import express from 'express'\nimport { mountDuebook } from 'duebook'\nimport config from './duebook.config.js'\nawait mountDuebook(express(), { config })`,
      })
      const options = '--strict --noEmit --skipLibCheck --module nodenext --target es2022'.split(
        ' ',
      )
      const files = ['duebook-types.d.ts', 'host.ts', 'misspelt.ts']
      const { stdout } = await run(project, tool('tsc'), ...options, ...files).catch(
        (error) => error,
      )
      expect(stdout.match(/^\S.*error.*/gm)).toEqual([
        expect.stringMatching(/^misspelt\.ts.*"dueOnn"/),
      ])
    })
  }

  test('has written nothing to node_modules', () => expect(filesIn(modules)).toEqual(installed))
})

describe("AdminJS's components and plugins in an installed package", () => {
  const project = join(folder, '.projects', 'workshop')
  const uploads = join(project, 'uploads')
  const workshop = useDatabase({ migrations: 'none', setup: visits.workshopTables })

  test('work in a browser', async () => {
    fs.cpSync(join(packageRoot, 'test', 'browser', 'workshop'), project, { recursive: true })
    writeFiles(project, { 'package.json': '{ "private": true, "type": "module" }' })
    fs.mkdirSync(uploads)
    const { devDependencies } = JSON.parse(fs.readFileSync(join(source, 'package.json'), 'utf8'))
    const plugins = ['@adminjs/passwords', '@adminjs/upload'].map(
      (name) => `${name}@${devDependencies[name]}`,
    )
    const options = ['--prefer-offline', '--no-audit', '--no-fund', '--ignore-scripts']
    await run(project, 'npm', 'install', ...options, tarball, ...plugins)
    const installed = filesIn(join(project, 'node_modules'))
    const command = 'npx duebook serve --schema schema.prisma --config duebook.config.ts'
    const { root } = await serve(project, command.split(' '), {
      DATABASE_URL: workshop.url,
      UPLOADS: uploads,
    })

    const browser = await chromium.launch({ executablePath })
    onTestFinished(() => browser.close())
    const page = await browser.newPage({ locale: 'en-GB' })
    const faults: string[] = []
    watch(page.context(), new URL(root).origin, faults)
    await page.request.post(`${root}/login`, { form: firstAdmin })
    for (const visit of visits.ALL)
      await visit({ page, root, uploads, rows: (query) => workshop.rows(query) })
    expect(faults).toEqual([])
    expect(filesIn(join(project, 'node_modules'))).toEqual(installed)
  })
})

function filesIn(root: string) {
  return (fs.readdirSync(root, { recursive: true }) as string[])
    .map((file) => `${file} ${fs.lstatSync(join(root, file)).mtimeMs}`)
    .sort()
}

/** Starts a server, checks that its pages' files are served, and signs in. */
async function serve(cwd: string, [command, ...args]: string[], settings: Record<string, string>) {
  const admin = {
    DUEBOOK_ADMIN_EMAIL: firstAdmin.email,
    DUEBOOK_ADMIN_PASSWORD: firstAdmin.password,
  }
  const child = spawn(command!, args, {
    cwd,
    detached: true,
    env: { ...env, ...admin, ...settings, PORT: '0' },
  })
  const ended = once(child, 'close')
  let output = ''
  const root = await new Promise<string>((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (text) => {
        const found = /is ready at (\S+)\n/.exec((output += text))
        if (found) resolve(found[1]!)
      })
    }
    void ended.then(() => reject(new Error(`The server ended: ${output}`)))
  })
  onTestFinished(async () => {
    // npx does not pass a signal on through its shell, so the whole group gets it.
    process.kill(-child.pid!, 'SIGTERM')
    await ended
  })
  const staff = await firstAdminAt(root)
  const page = await (await fetch(root, { headers: { cookie: staff.cookie } })).text()
  const assets = [...page.matchAll(/(?:src|href)="([^"]*\/assets\/[^"]*)"/g)]
  const answers = await Promise.all(
    assets.map(([, path]) => fetch(new URL(path!, root), { method: 'HEAD' })),
  )
  expect(answers.map(({ status }) => status)).toEqual([200, 200, 200])
  return { ...staff, root }
}

async function checkGuide(staff: Awaited<ReturnType<typeof serve>>) {
  expect((await staff.list('Loan', { 'filters.isOverdue': true })).records).toHaveLength(1)
  await staff.create('Tool', { name: 'Saw' })
  const { notice } = await staff.edit('Loan', 2, { dueOn: '2002-01-01' })
  expect(notice.message).toBe('This tool is back already.')
}

/** The checkout's Prisma stands in for the project's own. */
async function generateTypes(project: string) {
  const generator = `generator client {
    provider = "prisma-client-js"
    engineType = "client"
    output = ${JSON.stringify(join(project, 'generated'))}\n}\n`
  const schema = examples['prisma/schema.prisma']!.replace(
    '"postgresql"',
    '$&\n  url = "postgresql://"',
  )
  writeFiles(source, { 'guide.prisma': generator + schema })
  await run(source, tool('prisma'), 'generate', '--schema', 'guide.prisma')
}
