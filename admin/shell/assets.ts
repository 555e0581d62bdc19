import { readFileSync } from 'node:fs'
import { extname, join } from 'node:path'
import { Router } from 'express'
import { assetsFolder } from '../../src/base/paths.js'

export const MANIFEST = 'manifest.json'

/** The built files' names, each with a hash of its content. */
export interface Manifest {
  script: string
  style: string
  icon: string
}

export function assetRoutes(folder: string = assetsFolder): Router {
  const router = Router()
  router.get('/:name', (request, response, next) => {
    const { name } = request.params
    if (!Object.values(readManifest(folder)).includes(name)) return next()
    const encoding = ['br', 'gzip'].find((offered) => request.acceptsEncodings(offered))
    response.vary('Accept-Encoding').type(extname(name))
    response.set('Cache-Control', 'public, max-age=31536000, immutable')
    if (encoding) response.set('Content-Encoding', encoding)
    // With `root`, only the file's own name is checked for a leading dot.
    response.sendFile(encoding ? `${name}.${encoding}` : name, {
      root: folder,
      acceptRanges: false,
    })
  })
  router.use((_request, response) => void response.sendStatus(404))
  return router
}

export function readManifest(folder: string = assetsFolder): Manifest {
  return JSON.parse(readFileSync(join(folder, MANIFEST), 'utf8')) as Manifest
}
