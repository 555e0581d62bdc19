import { readFile } from 'node:fs/promises'
import { join, relative } from 'node:path'
import { root } from './install-missing.js'

export const ADMINJS_PACKAGES = ['adminjs', '@adminjs/express', '@adminjs/prisma']

const IN_ADMINJS = /^(.*[\\/]node_modules[\\/](?:adminjs|@adminjs[\\/]\w+))[\\/]/
const UNUSED = /^@adminjs\/design-system$|\/bundler\/|\/frontend\/(index|\w+-template)\.js$/
const NOTHING = `export default undefined
  export const DEFAULT_DRAWER_WIDTH = undefined, ADMIN_JS_TMP_DIR = '', COMPONENTS_OUTPUT_PATH = '',
    NODE_ENV = ''`

/**
 * An esbuild plugin that inlines AdminJS's API. Its front end, design system and bundler take
 * seconds to import and Duebook never uses them, so they are left out.
 */
export const adminJsApi = {
  name: 'adminjs-api',
  setup(bundler) {
    // `@adminjs/prisma` imports a generated client on load.
    bundler.onResolve({ filter: /^@prisma\/client$/ }, () => ({
      path: join(root, 'admin', 'prisma-stub.ts'),
    }))
    bundler.onResolve({ filter: UNUSED }, ({ importer }) =>
      IN_ADMINJS.test(importer) ? { path: 'unused', namespace: 'unused' } : undefined,
    )
    bundler.onLoad({ filter: /./, namespace: 'unused' }, () => ({ contents: NOTHING }))
    bundler.onLoad({ filter: /[\\/]adminjs[\\/]lib[\\/]/ }, keepItsAddress)
  },
}

/** AdminJS's own small dependencies go with it, since they need not be within our reach. */
export function isInlined({ path, importer }) {
  if (ADMINJS_PACKAGES.includes(path)) return true
  return IN_ADMINJS.test(importer) && /^(lodash\/|flat$|slash$)/.test(path)
}

/** AdminJS finds its package.json from `import.meta.url`, which bundling would change. */
async function keepItsAddress({ path }) {
  const source = await readFile(path, 'utf8')
  if (!source.includes('import.meta.url')) return undefined
  const file = relative(IN_ADMINJS.exec(path)[1], path).replaceAll('\\', '/')
  return {
    contents: `import { createRequire as requireAt } from 'node:module'
      import { pathToFileURL as urlOf } from 'node:url'
      const ownUrl = new URL('${file}', urlOf(requireAt(import.meta.url).resolve('adminjs'))).href
      ${source.replaceAll('import.meta.url', 'ownUrl')}`,
  }
}
