// An ESLint rule: of any two things in one folder, files or folders, only one may import the other.
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join, relative, sep } from 'node:path'
import ts from 'typescript'

const SOURCE = /\.(tsx?|js)$/
// An editor keeps the rule loaded while the files change.
const STALE_MS = 60_000
let known

export const oneDirection = {
  meta: { type: 'problem', schema: [{ type: 'object' }] },
  /** The option gives, by folder, what it holds from the top down. */
  create(context) {
    const { cwd: root, options } = context
    const [layers] = options
    const file = relative(root, context.filename)
    const check = ({ source }) => {
      const target = source?.value?.startsWith?.('.') && resolve(root, file, source.value)
      if (!target) return
      const [from, to] = fork(file, target)
      const message = againstLayers(layers, from, to) ?? ring(graphOf(root, layers['.']), from, to)
      if (message) context.report({ node: source, message })
    }
    return {
      'ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration': check,
    }
  },
}

function againstLayers(layers, from, to) {
  const folder = dirname(from)
  const order = layers[folder.replaceAll(sep, '/')]?.map((name) => join(folder, name))
  if (!order) return undefined
  const unplaced = [from, to].find((entry) => !order.includes(entry))
  if (unplaced) return `${unplaced} has no place among the layers in eslint.config.js.`
  return order.indexOf(to) < order.indexOf(from) ? `${to} is above ${from}.` : undefined
}

function ring(graph, from, to) {
  const ways = new Map([[to, [from, to]]])
  for (const [entry, way] of ways) {
    if (entry === from) return `This makes a ring: ${way.join(' → ')}.`
    for (const next of graph.get(entry) ?? []) if (!ways.has(next)) ways.set(next, [...way, next])
  }
  return undefined
}

function graphOf(root, folders) {
  if (known?.root === root && Date.now() - known.at < STALE_MS) return known.graph
  const graph = new Map()
  const files = folders.flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name)),
  )
  for (const file of files.filter((name) => SOURCE.test(name))) {
    const { importedFiles } = ts.preProcessFile(readFileSync(join(root, file), 'utf8'))
    for (const { fileName } of importedFiles) {
      const target = fileName.startsWith('.') && resolve(root, file, fileName)
      if (!target) continue
      const [from, to] = fork(file, target)
      graph.set(from, (graph.get(from) ?? new Set()).add(to))
    }
  }
  known = { root, graph, at: Date.now() }
  return graph
}

function resolve(root, file, name) {
  const path = join(dirname(file), name)
  const forms = [path.replace(/js$/, 'ts'), path.replace(/js$/, 'tsx'), path]
  return forms.find((form) => existsSync(join(root, form)))
}

/** The two entries of the deepest folder that holds both files. */
function fork(one, other) {
  const paths = [one.split(sep), other.split(sep)]
  const depth = paths[0].findIndex((part, index) => part !== paths[1][index])
  return paths.map((parts) => join(...parts.slice(0, depth + 1)))
}
