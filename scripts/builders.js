import fs from 'node:fs/promises'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { build } from 'esbuild'
import { root } from './install-missing.js'

const KEEP_OLD_CHUNKS_MS = 10 * 60_000

export const builders = { server: buildServer, assets: buildAssets }

/** Splitting keeps AdminJS, which takes seconds to import, out of every command but `serve`. */
function buildServer(folder) {
  return bundle(folder, { main: 'bin/main.ts', index: 'src/index.ts' })
}

async function buildAssets(folder) {
  const tools = join(root, 'dist', 'tools')
  await bundle(tools, { 'build-assets': 'admin/build-assets.ts' })
  const builder = await import(pathToFileURL(join(tools, 'build-assets.js')).href)
  await builder.buildAssets(folder)
}

async function bundle(folder, entryPoints) {
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints,
    outdir: folder,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    write: false,
    logLevel: 'silent',
    plugins: [{ name: 'packages', setup: keepPackagesOutside }],
  })
  await replaceFiles(folder, outputFiles)
}

/** `@adminjs/prisma` imports a generated client on load, so it is inlined with a stand-in. */
function keepPackagesOutside(bundler) {
  bundler.onResolve({ filter: /^[^./]/ }, ({ path, kind }) => {
    if (path === '@prisma/client') return { path: join(root, 'admin', 'prisma-stub.ts') }
    const isInlined = kind === 'entry-point' || path === '@adminjs/prisma'
    return isInlined ? undefined : { path, external: true }
  })
}

/** Another process may be starting from this folder, so no file is ever half there. */
async function replaceFiles(folder, files) {
  await fs.mkdir(folder, { recursive: true })
  const isChunk = ({ path }) => /-[A-Z\d]{8}\.js$/.test(path)
  for (const { path, contents } of files.toSorted((a, b) => isChunk(b) - isChunk(a))) {
    await fs.writeFile(`${path}.${process.pid}`, contents)
    await fs.rename(`${path}.${process.pid}`, path)
  }
  for (const name of await fs.readdir(folder)) {
    const found = await fs.stat(join(folder, name)).catch(() => undefined)
    const isOld = found && Date.now() - found.mtimeMs > KEEP_OLD_CHUNKS_MS
    if (isOld) await fs.rm(join(folder, name), { force: true })
  }
}
