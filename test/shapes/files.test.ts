import { expect, test } from 'vitest'
import { useShapes } from './support.js'

const { admin, staff } = useShapes()

test('bytes are uploaded, listed by size, downloaded whole and removed', async () => {
  const content = Buffer.from(Array.from({ length: 100_000 }, (_, index) => index % 256))
  const { id, params } = await staff.create('Everything', {
    text: 'a/"b"\n',
    bytes: content.toString('base64'),
  })
  expect(params.bytes).toBe(100_000)
  const download = (field: string) =>
    fetch(`${admin.url}/api/resources/Everything/records/${id}/download?field=${field}`, {
      headers: { cookie: staff.cookie },
    })
  const answer = await download('bytes')
  expect(answer.headers.get('content-disposition')).toMatch(/^attachment/)
  expect(Buffer.from(await answer.arrayBuffer()).equals(content)).toBe(true)
  expect((await download('text')).status).toBe(400)
  await staff.edit('Everything', id, { bytes: null })
  expect((await download('bytes')).status).toBe(404)
})
