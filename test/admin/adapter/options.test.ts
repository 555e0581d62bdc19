import { expect, test } from 'vitest'
import { applyAdminJsOptions } from '../../../admin/options/load.js'
import { loadCatalog } from '../../../src/opening/load-catalog.js'
import { updateRecord } from '../../../src/writing/by-name.js'
import { schemaPath, useShop } from './shop.js'

const options = {
  navigation: { name: 'Workshop', icon: 'Tool' },
  titleProperty: 'owner',
  sort: { sortBy: 'count', direction: 'desc' },
  listProperties: ['count', 'label', 'shelfId'],
  filterProperties: ['name'],
  properties: {
    count: { isRequired: true, description: 'How many.', position: 1 },
    name: { availableValues: [{ value: 'Axe' }, { value: 'Saw', label: 'Handsaw' }] },
    serial: { isDisabled: true },
    keeper: { reference: 'Shelf' },
    password: { type: 'password' },
    label: { type: 'textarea', props: { rows: 2 } },
  },
}
const shop = useShop({
  resources: [
    { resource: 'Tool', options },
    { resource: 'Slot', options: { navigation: false } },
  ],
})

test('the screens are told of them', async () => {
  const { areas, models } = await shop.state()
  const tool = models.find(({ name }) => name === 'Tool')
  const field = (wanted) => tool.fields.find(({ name }) => name === wanted)
  expect(areas[0]).toEqual({ label: 'Workshop', icon: 'Tool', models: ['Tool'] })
  expect(models.find(({ name }) => name === 'Slot').inSidebar).toBe(false)
  expect(tool).toMatchObject({ listFields: ['count', 'label', 'shelf'], filterFields: ['name'] })
  expect(tool.editFields[0]).toBe('count')
  expect(tool.editFields).toEqual(expect.arrayContaining(['serial', 'password', 'label']))
  expect(field('count')).toMatchObject({ required: true, help: 'How many.' })
  expect(field('label')).toMatchObject({ isVirtual: true, widget: 'textarea', props: { rows: 2 } })
  expect(shop.t.context.catalog.notices).toEqual([])
})

test('the server keeps to them', async () => {
  expect((await shop.staff.list('Tool')).records.map(({ title }) => title)).toEqual([
    'zq-bo',
    'zq-ann',
  ])
  const { record } = await shop.staff.edit('Tool', 1, { count: '', name: 'Awl', keeper: 5 })
  expect(Object.keys(record.errors).sort()).toEqual(['count', 'keeper', 'name'])
  const saved = await shop.staff.edit('Tool', 1, { serial: '7', keeper: 1, password: '' })
  expect(saved).toMatchObject({
    ignored: ['serial'],
    record: { populated: { keeper: { title: 'Top' } } },
  })
  await shop.staff.edit('Tool', 2, { password: 'new' })
  expect(await shop.column('password')).toEqual(['zq-hash', 'new'])
  expect(await shop.column('serial')).toEqual([null, null])
})

test('the application’s own code still writes a disabled field', async () => {
  await updateRecord(shop.t.context, 'Tool', 1, { serial: '7' })
  expect(await shop.column('serial')).toEqual(['7', null])
})

async function noticesFor(adminjs) {
  const catalog = await loadCatalog(schemaPath, { adminjs })
  await applyAdminJsOptions(catalog, '/admin')
  return catalog.notices.join('\n')
}

test('what has no effect is named', async () => {
  const properties = { name: { type: 'richtext', isDraggable: true }, 'meta.size': {} }
  const actions = { edit: { containerWidth: 1 } }
  const notices = await noticesFor({
    version: { admin: true },
    pages: { jobs: {} },
    resources: [
      { resource: 'Tool', options: { properties, actions, showProperties: ['nmae'] } },
      'Tool',
    ],
  })
  const named = [
    'version',
    'pages.jobs',
    'richtext',
    'name.isDraggable',
    'meta.size',
    'edit.containerWidth',
    'nmae',
  ]
  for (const text of [...named, 'the second for Tool']) expect(notices).toContain(text)
})

test.each([
  [{ resource: 'Tol' }, 'Tol'],
  [{ resource: {} }, 'takes the name of a Prisma model'],
  [{ resource: 'Tool', options: { id: 'Shelf' } }, 'would both be'],
  [{ resource: 'Tool', options: { sort: { sortBy: 'meta' } } }, 'cannot sort by "meta"'],
])('%j stops the start', (resource, words) =>
  expect(noticesFor({ resources: [resource] })).rejects.toThrow(words),
)
