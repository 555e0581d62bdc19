import { mkdir, readdir, rename, rm, writeFile } from 'node:fs/promises'
import { basename, join } from 'node:path'
import { brotliCompressSync, gzipSync } from 'node:zlib'
import { build, type OutputFile } from 'esbuild'
import { packageRoot } from '../../src/base/paths.js'
import { MANIFEST, type Manifest } from './assets.js'

/** Bundles the screens. A server that is running keeps working while this replaces them. */
export async function buildAssets(outFolder: string): Promise<Manifest> {
  const files = await bundle(outFolder)
  await mkdir(outFolder, { recursive: true })
  await Promise.all(files.map(writeCompressed))
  const manifest = {
    script: nameEnding('.js', files),
    style: nameEnding('.css', files),
    icon: nameEnding('.svg', files),
  }
  const draft = join(outFolder, `${MANIFEST}.${process.pid}`)
  await writeFile(draft, JSON.stringify(manifest))
  await rename(draft, join(outFolder, MANIFEST))
  await removeStale(outFolder, [MANIFEST, ...Object.values(manifest)])
  return manifest
}

async function bundle(outFolder: string): Promise<OutputFile[]> {
  const { outputFiles } = await build({
    absWorkingDir: join(packageRoot, 'admin', 'ui'),
    entryPoints: { duebook: './main.tsx', icon: './icon.svg' },
    entryNames: '[name]-[hash]',
    outdir: outFolder,
    bundle: true,
    minify: true,
    write: false,
    format: 'esm',
    jsx: 'automatic',
    target: ['chrome111', 'firefox121', 'safari16.4'],
    loader: { '.svg': 'copy' },
    define: { 'process.env.NODE_ENV': '"production"' },
  })
  return outputFiles
}

async function writeCompressed({ path, contents }: OutputFile): Promise<void> {
  await writeFile(path, contents)
  await writeFile(`${path}.gzip`, gzipSync(contents, { level: 9 }))
  await writeFile(`${path}.br`, brotliCompressSync(contents))
}

function nameEnding(extension: string, files: OutputFile[]): string {
  const file = files.find(({ path }) => path.endsWith(extension))
  if (!file) throw new Error(`The bundle has no ${extension} file.`)
  return basename(file.path)
}

async function removeStale(folder: string, current: string[]): Promise<void> {
  for (const name of await readdir(folder)) {
    const isOurs = /^(duebook|icon)-/.test(name)
    if (isOurs && !current.some((kept) => name.startsWith(kept))) {
      await rm(join(folder, name), { force: true })
    }
  }
}
