import fs from 'node:fs/promises'
import { isBuiltin } from 'node:module'
import { dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { build } from 'esbuild'
import { root } from './install-missing.js'

const KEEP_OLD_CHUNKS_MS = 10 * 60_000

export const builders = { server: buildServer, assets: buildAssets }

/** Splitting lets each command load only what it uses. */
function buildServer(folder) {
  return bundle(folder, { main: 'bin/main.ts', index: 'server/index.ts' })
}

async function buildAssets(folder) {
  const tools = join(dirname(folder), 'tools')
  await bundle(tools, { 'build-assets': 'admin/shell/build-assets.ts' })
  const builder = await import(pathToFileURL(join(tools, 'build-assets.js')).href)
  await builder.buildAssets(folder)
}

async function bundle(folder, entryPoints) {
  // A build that lies outside the package must still find the package's files and dependencies.
  const isOutside = !folder.startsWith(root)
  const home = {
    'import.meta.url': JSON.stringify(import.meta.url),
    BUILD_FOLDER: JSON.stringify(dirname(folder)),
  }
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
    define: isOutside ? home : {},
    plugins: [packagesKeptApart(isOutside ? import.meta.resolve : (name) => name)],
  })
  await replaceFiles(folder, outputFiles)
}

function packagesKeptApart(addressOf) {
  const setup = (bundler) =>
    bundler.onResolve({ filter: /^[^./]/ }, ({ path, kind }) => {
      if (kind === 'entry-point') return undefined
      return { path: isBuiltin(path) ? path : addressOf(path), external: true }
    })
  return { name: 'packages', setup }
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
