import { extname } from 'node:path'
import { promisify } from 'node:util'
import { gunzip } from 'node:zlib'
import type AdminJS from 'adminjs'
import { Router, type Request } from 'express'
import type { Context } from '../../src/schema/declarations/context.js'
import type { ComponentsAnswer } from '../protocol/components-protocol.js'
import type { AdminState } from '../protocol/protocol.js'
import { cachedBundle } from './cache.js'
import { LOCAL_FILES, localFileRoute } from './local-files.js'
import { storeFor } from './store.js'

/** What a page with an AdminJS component asks for. Mount it behind the staff's gate. */
export async function componentRoutes(
  admin: AdminJS,
  context: Context,
  stateFor: (request: Request) => Promise<AdminState>,
): Promise<Router> {
  const files = admin.componentLoader.getComponents()
  const hasLayout = [...context.catalog.models.values()].some(({ adminjs }) =>
    Object.values(adminjs?.actions ?? {}).some((action) => action?.layout),
  )
  if (Object.keys(files).length === 0 && !hasLayout) return Router()
  const { script, style } = await cachedBundle(files)
  const router = Router()
  for (const { name, content } of style ? [script, style] : [script]) {
    const zipped = Buffer.from(content, 'base64')
    router.get(`/components/${name}`, async (request, response) => {
      response.vary('Accept-Encoding').type(extname(name))
      response.set('Cache-Control', 'private, max-age=31536000, immutable')
      if (request.acceptsEncodings('gzip')) response.set('Content-Encoding', 'gzip').send(zipped)
      else response.send(await promisify(gunzip)(zipped))
    })
  }
  return router
    .get(LOCAL_FILES, localFileRoute(admin, context))
    .get('/api/components', async (request, response) => {
      const answer: ComponentsAnswer = {
        script: `/components/${script.name}`,
        style: style && `/components/${style.name}`,
        env: JSON.stringify({ NODE_ENV: 'production', ...admin.options.env }),
        store: JSON.stringify(await storeFor(admin, await stateFor(request))),
      }
      response.json(answer)
    })
}
