import { createRequire } from 'node:module'
import { dirname, join, relative, resolve } from 'node:path'
import type { BuildFailure, Message, Plugin } from 'esbuild'
import { packageRoot } from '../../src/base/paths.js'
import { Refusal } from '../../src/base/refusal.js'

/** The components' files without their extensions, by name, as a `ComponentLoader` has them. */
export type ComponentFiles = Record<string, string>

export interface Bundled {
  script: string
  style?: string
  /** Every file that went into it. */
  inputs: string[]
}

const HOST = join(packageRoot, 'admin', 'ui', 'adminjs', 'host')
/** All of `adminjs` that a browser can run. */
const FRONT_END = `export * from './lib/frontend/index.js'
  export * from './lib/utils/index.js'
  export * from './lib/locale/index.js'
  export * from './lib/constants.js'
  export { ViewHelpers } from './lib/backend/utils/view-helpers/view-helpers.js'
  export { default as initTranslations } from './lib/frontend/utils/adminjs.i18n.js'
  export const env = AdminJS.env
  export default AdminJS`
const OF_THE_SCREENS = /^react(-dom(\/client)?|\/jsx-runtime)?$/
const OF_ADMINJS =
  /^(@adminjs\/design-system|react-router(-dom)?|react-redux|redux|react-i18next|i18next|react-feather|prop-types)(\/|$)/
const OF_THE_DESIGN_SYSTEM = /^(styled-components|styled-system|react-select)(\/|$)/
const INLINED = ['.svg', '.png', '.jpg', '.jpeg', '.gif', '.webp']

/** One script with AdminJS's front end, the host and the components. */
export async function bundleComponents(files: ComponentFiles): Promise<Bundled> {
  const { build } = await import('esbuild')
  const loaders = Object.entries(files).map(
    ([name, file]) => `${JSON.stringify(name)}: () => import(${JSON.stringify(`default:${file}`)})`,
  )
  const contents = `import { startHost } from './start.js'
    export const start = (screens) => startHost(screens, { ${loaders.join()} })`
  const { outputFiles, metafile } = await build({
    stdin: { contents, resolveDir: HOST },
    absWorkingDir: packageRoot,
    outfile: 'components.js',
    bundle: true,
    // The browser builds of some packages, such as react-datepicker, lose their default export.
    mainFields: ['module', 'browser', 'main'],
    minify: true,
    write: false,
    metafile: true,
    logLevel: 'silent',
    format: 'esm',
    jsx: 'automatic',
    // As in AdminJS, a project's settings for its server do not reach its components.
    tsconfigRaw: {},
    target: ['chrome111', 'firefox121', 'safari16.4'],
    resolveExtensions: ['.jsx', '.js', '.ts', '.tsx', '.mts', '.mjs', '.cjs', '.json'],
    loader: { '.js': 'jsx', ...Object.fromEntries(INLINED.map((type) => [type, 'dataurl'])) },
    define: {
      'process.env.NODE_ENV': '"production"',
      'process.env': 'AdminJS.env',
      global: 'globalThis',
    },
    plugins: [oneCopyOfEach()],
  }).catch((error: Partial<BuildFailure>) => {
    if (!error.errors?.length) throw error
    const faults = [...new Set(error.errors.map(inWords))]
    throw new Refusal(["AdminJS's components cannot be bundled.", ...faults].join('\n'))
  })
  const textOf = (ending: string): string | undefined =>
    outputFiles.find(({ path }) => path.endsWith(ending))?.text
  const inputs = Object.keys(metafile.inputs)
    .filter((input) => !/^(<stdin>|written:|\(disabled\):)/.test(input))
    .map((input) => resolve(packageRoot, input.replace(/ with \{.*\}$/, '')))
  return { script: textOf('.js')!, style: textOf('.css'), inputs }
}

function inWords({ text, location }: Message): string {
  if (!location || location.file.startsWith('written:')) return text
  const file = relative('.', resolve(packageRoot, location.file))
  return `${file}:${location.line}:${location.column + 1}: ${text}`
}

/** Hooks and themes work through contexts, which a second copy of their package does not share. */
function oneCopyOfEach(): Plugin {
  const adminJs = createRequire(join(packageRoot, 'package.json')).resolve('adminjs')
  const designSystem = createRequire(adminJs).resolve('@adminjs/design-system')
  const sourceOf = (path: string): string => {
    if (path === 'adminjs') return FRONT_END
    if (path.startsWith('default:'))
      return `export { default } from ${JSON.stringify(path.slice(8))}`
    return `module.exports = duebookReact[${JSON.stringify(path.replace('/client', ''))}]`
  }
  return {
    name: 'one-copy-of-each',
    setup(bundler) {
      for (const filter of [/^(adminjs$|default:)/, OF_THE_SCREENS]) {
        bundler.onResolve({ filter }, ({ path }) => ({ path, namespace: 'written' }))
      }
      bundler.onLoad({ filter: /./, namespace: 'written' }, ({ path }) => ({
        contents: sourceOf(path),
        resolveDir: dirname(adminJs),
      }))
      const owners = new Map([
        [OF_ADMINJS, dirname(adminJs)],
        [OF_THE_DESIGN_SYSTEM, dirname(designSystem)],
      ])
      for (const [filter, resolveDir] of owners) {
        bundler.onResolve({ filter }, ({ path, pluginData }) =>
          pluginData === resolveDir
            ? undefined
            : bundler.resolve(path, {
                kind: 'import-statement',
                resolveDir,
                pluginData: resolveDir,
              }),
        )
      }
    },
  }
}
