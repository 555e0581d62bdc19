import { join } from 'node:path'
import { expect, test } from 'vitest'
import { useShapes } from './support.js'

const { t, staff } = useShapes({
  schemaPath: join(import.meta.dirname, 'no-foreign-keys.prisma'),
  setup: `CREATE TABLE "Folder" (id uuid PRIMARY KEY);
    CREATE TABLE "File" (id serial PRIMARY KEY, "folderId" uuid NOT NULL);
    CREATE TABLE "Pin" (id serial PRIMARY KEY, "fileId" integer)`,
})

test('with relationMode "prisma", references are checked and a delete cascades and unlinks', async () => {
  const folder = await staff.create('Folder', {})
  const file = await staff.create('File', { folder: folder.id })
  await staff.create('Pin', { file: file.id })
  expect((await staff.post('Pin/actions/new', { file: 99 })).record.errors).toHaveProperty('file')
  await staff.post(`Folder/records/${folder.id}/delete`)
  expect(
    await t.rows('SELECT "fileId", (SELECT count(*) FROM "File") AS files FROM "Pin"'),
  ).toEqual([{ fileId: null, files: '0' }])
})
