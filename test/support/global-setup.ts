import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { TestProject } from 'vitest/node'
import { prepareBuild } from '../../scripts/prepare.js'
import { joinEmbeddedServer } from '../../src/database/embedded/join.js'

declare module 'vitest' {
  interface ProvidedContext {
    serverUrl: string
  }
}

/** One PostgreSQL for the run, in a folder and on a port of its own. */
export default async function setup(project: TestProject) {
  // An admin in a test's own process serves the built pages too.
  await prepareBuild({ withAssets: true })
  const folder = await mkdtemp(join(tmpdir(), 'duebook-test-'))
  const server = await joinEmbeddedServer(folder, {
    isDurable: false,
    programsFolder: process.env.DUEBOOK_POSTGRES,
  })
  project.provide('serverUrl', server.url)
  return async () => {
    await server.leave()
    await rm(folder, { recursive: true, force: true })
  }
}
