import { expect, test } from 'vitest'
import { addDays } from '../../src/values/days.js'
import { clubOn } from '../app/billing/club.js'
import { useDatabase } from '../support/database.js'
import { load } from './support.js'

const t = useDatabase({ emptyBeforeEach: true })
const club = clubOn(t)

async function addPeople() {
  await club.plan()
  await club.member({ username: '103', fullName: 'Anna Fischer' })
  await club.member({ username: '149', fullName: 'Anna Fischer' })
  await club.member({ username: 'bo', fullName: 'Bo Lind' })
}

test('a file names a member by username, by title or by a name that only they have', async () => {
  await addPeople()
  const rows = ['103', 'Anna Fischer · 149', 'bo lind', 'Anna Fischer']
  const file = ['Member,Plan,Starts on', ...rows.map((name) => `${name},Standard,2026-01-01`)]
  const result = await load(t.context, 'Membership', file.join('\n'))
  expect(await club.column('SELECT "userId" FROM "Membership" ORDER BY 1')).toEqual([1, 2, 3])
  expect(JSON.stringify(result)).toContain('Write “Anna Fischer · 103” or “Anna Fischer · 149”.')
})

test('a record that goes by its member is still found by their username', async () => {
  await addPeople()
  await load(t.context, 'Project', 'profile,name\nbo,Shed\n149,Boat')
  expect(await club.column('SELECT "profileId" FROM "Project" ORDER BY id')).toEqual([3, 2])
})

test.each([
  ['Last day', '2026-06-05'],
  ['Ends on', '2026-06-04'],
  ['endsOn', '2026-06-04'],
])('4 June under the heading %s is stored as %s', async (heading, stored) => {
  await addPeople()
  await load(
    t.context,
    'Membership',
    `user,plan,startsOn,${heading}\nbo,Standard,2026-01-01,2026-06-04`,
  )
  expect(await club.column('SELECT "endsOn"::text FROM "Membership"')).toEqual([stored])
})

test.each([
  ['2024-02-28', '2024-02-29'],
  ['0002-12-31', '0003-01-01'],
  ['9999-12-31', '10000-01-01'],
  ['infinity', 'infinity'],
])('the day after %s is %s, and back', (day, next) => {
  expect([addDays(day, 1), addDays(next, -1)]).toEqual([next, day])
})
