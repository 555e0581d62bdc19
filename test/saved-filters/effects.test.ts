import { expect, test } from 'vitest'
import { defineModel, Refusal } from '../../src/index.js'
import { useShapes } from '../shapes/support.js'

const { t, admin, staff } = useShapes({
  config: {
    models: [
      defineModel('User', { rollups: { tokenCount: { count: 'reviewed' } } }),
      defineModel('Post', {
        lock: true,
        beforeSave({ before }) {
          if (before?.title === 'Sealed') throw new Refusal('It is sealed.')
        },
      }),
    ],
  },
})

test('an assignment waits for a lock, obeys a model’s check, and moves totals', async () => {
  const { id: ada } = await staff.create('User', { name: 'Ada', passwordHash: 'x' })
  for (const title of ['Free', 'Locked', 'Sealed'])
    await staff.create('Post', { title, author: ada })
  const colleague = await admin.signIn('editor')
  await colleague.post('Post/records/2/lock')
  await staff.post('Post/actions/saveFilter', {
    name: 'Review',
    criteria: {},
    assignment: { field: 'reviewer', value: ada },
  })
  const run = async () => (await admin.runner.start('assignments', { startedBy: 'Test' })).finished
  const total = async () => (await t.rows('SELECT "tokenCount" FROM "User"'))[0].tokenCount

  expect((await run()).errors.map(({ message }) => message)).toEqual(['Sealed: It is sealed.'])
  expect(await total()).toBe(1)
  await colleague.post('Post/records/2/releaseLock')
  await run()
  expect(await total()).toBe(2)
})
