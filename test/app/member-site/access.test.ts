import { expect, test } from 'vitest'
import { queueReminders } from '../../../src/app/activity/reminders.js'
import { jobContext } from '../areas.js'
import { PASSWORD, useSite } from './site.js'

const { t, admin, visitor, addMember, signedIn, mails } = useSite()
const register = (who: ReturnType<typeof visitor>, username: string, email: string) =>
  who.post('/register', { username, email, password: PASSWORD })
const resetLink = async (email: string) => {
  await visitor().post('/forgot-password', { email })
  return (await mails())[0]!.path
}

test('registering makes a user who gets in once the link is confirmed, which a GET does not do', async () => {
  const ann = visitor()
  await register(ann, 'ann', 'ann@example.org')
  expect(await t.rows('SELECT "userId" FROM "Profile"')).toEqual([{ userId: 1 }])
  const [{ to, path }] = await mails()
  expect(to).toBe('ann@example.org')
  expect((await visitor().get(path)).status).toBe(200)
  expect(await ann.isSignedIn()).toBe(false)
  expect((await visitor().signIn('ann')).text).toContain('confirm your email address first')
  const [again] = await mails()
  expect((await ann.post(path)).to).toBe('/profile?notice=confirmed')
  expect(await ann.isSignedIn()).toBe(true)
  for (const used of [path, again.path]) expect((await ann.post(used)).status).toBe(404)
})

test('a confirmation in another browser signs nobody in', async () => {
  await register(visitor(), 'ann', 'ann@example.org')
  const other = visitor()
  expect((await other.post((await mails())[0].path)).to).toBe('/login?notice=confirmed')
  expect(await other.isSignedIn()).toBe(false)
})

test('a bad registration names its faults, keeps the form and writes nothing', async () => {
  await addMember('ann')
  const bad = await visitor().post('/register', { username: '<b>@', email: 'x', password: 'short' })
  expect(bad.status).toBe(400)
  expect(bad.text).toMatch(
    /value="&lt;b&gt;@".*only letters.*value="x".*Enter an email.*at least 8/s,
  )
  expect((await register(visitor(), 'ANN', 'b@example.org')).text).toContain(
    'already has this username',
  )
  expect((await register(visitor(), 'b'.repeat(151), 'b@example.org')).text).toContain(
    'at most 150',
  )
  expect(await t.rows('SELECT id FROM "User"')).toHaveLength(1)
  expect(await mails()).toEqual([])
})

test('no answer tells whether an address is known', async () => {
  await addMember('ann')
  const answersFor = async (email: string, username: string) =>
    [
      await visitor().signIn(email, 'a wrong password'),
      await visitor().post('/forgot-password', { email }),
      await register(visitor(), username, email),
      await register(visitor(), username, email),
    ].map(({ status, to, text }) => [
      status,
      to,
      text.replace(email, '').replace(`"${username}"`, ''),
    ])
  expect(await answersFor('ann@example.org', 'one')).toEqual(
    await answersFor('no@example.org', 'two'),
  )
  expect((await visitor().signIn('a\0@b')).status).toBe(400)
})

test('people who share an address each get their own link, and their password picks the account', async () => {
  for (const name of ['mum', 'kid']) await addMember(name, 'Home@example.org')
  expect((await visitor().signIn('home@example.org')).text).toContain('sign in with your username')
  await visitor().post('/forgot-password', { email: 'home@example.org' })
  const ofKid = (await mails()).filter(({ text }) => text.includes('“kid”'))
  await visitor().post(ofKid[0].path, { password: 'the kid’s own' })
  for (const name of ['x1', 'x2', 'x3']) await register(visitor(), name, 'home@example.org')
  for (const [name, password] of [
    ['mum', PASSWORD],
    ['kid', 'the kid’s own'],
  ]) {
    const one = visitor()
    await one.signIn('HOME@example.org', password)
    expect((await one.get('/account')).text).toContain(`<b>${name}</b>`)
  }
})

test('a reset ends other sessions and links, and only one of two uses at once counts', async () => {
  const elsewhere = await signedIn('ann')
  const [path, second] = [await resetLink('ann'), await resetLink('ann@example.org')]
  expect((await visitor().post(path, { password: 'short' })).status).toBe(400)
  const racers = [visitor(), visitor()]
  const answers = await Promise.all(
    racers.map((one) => one.post(path, { password: 'a new password' })),
  )
  expect(answers.map(({ status }) => status).sort()).toEqual([303, 404])
  expect(await racers[answers[0].status === 303 ? 0 : 1].isSignedIn()).toBe(true)
  expect(await elsewhere.isSignedIn()).toBe(false)
  expect((await visitor().get(second)).status).toBe(404)
  expect((await visitor().signIn('ann')).status).toBe(400)
  expect((await visitor().signIn('ann', 'a new password')).status).toBe(303)
})

test('a link ends with its time and with the address, and serves one purpose', async () => {
  await addMember('ann')
  await t.setClock('2026-03-01T12:00:00Z')
  const path = await resetLink('ann')
  await t.setClock('2026-03-01T12:59:59Z')
  expect((await visitor().get(path)).status).toBe(200)
  expect((await visitor().get(path.replace('reset-password', 'invitation'))).status).toBe(404)
  await t.setClock('2026-03-01T13:00:00Z')
  expect((await visitor().post(path, { password: 'too late for this' })).status).toBe(404)
  const fresh = await resetLink('ann')
  await t.rows(`UPDATE "User" SET email = 'other@example.org'`)
  expect((await visitor().get(fresh)).status).toBe(404)
})

test('changing the password takes the current one, and ends the other sessions', async () => {
  const [here, there] = [await signedIn('ann'), visitor()]
  await there.signIn('ann')
  const change = (currentPassword: string) =>
    here.post('/password', { currentPassword, password: 'a new password' })
  expect((await change('a guess')).text).toContain('not your current password')
  expect((await change(PASSWORD)).status).toBe(303)
  expect([await here.isSignedIn(), await there.isSignedIn()]).toEqual([true, false])
})

test('sign-in returns to a page of this site only, and sign-out ends the session', async () => {
  await addMember('ann')
  expect((await visitor().get('/members/ann?a=1')).to).toBe('/login?next=%2Fmembers%2Fann%3Fa%3D1')
  const ann = visitor()
  const goesTo = async (next: string) =>
    (await ann.post('/login', { email: 'ann@example.org', password: PASSWORD, next })).to
  expect(await goesTo('/members/ann?a=1')).toBe('/members/ann?a=1')
  for (const next of [
    'https://example.com/',
    '//example.com',
    '/\\example.com',
    '/.//example.com',
  ]) {
    expect(await goesTo(next)).toBe('/account')
  }
  const copy = Object.assign(visitor(), { cookie: ann.cookie })
  expect((await ann.post('/logout', {}, { origin: 'https://example.com' })).status).toBe(403)
  await ann.post('/logout')
  expect(await copy.isSignedIn()).toBe(false)
})

test('guesses and requests for mail are throttled, and a reset lets the member in again', async () => {
  await addMember('ann')
  for (let count = 0; count < 10; count++) {
    await visitor().signIn('ann', 'a wrong password')
    await visitor().post('/forgot-password', { email: 'ann' })
  }
  expect((await visitor().signIn('Ann')).status).toBe(429)
  expect((await visitor().post('/forgot-password', { email: 'ann' })).status).toBe(429)
  await visitor().post((await mails())[0].path, { password: PASSWORD })
  expect((await visitor().signIn('ann')).status).toBe(303)
})

test('sign-ins, failed ones too, and visits feed the activity filters', async () => {
  await t.setClock('2026-03-01T12:00:00Z')
  const ann = await signedIn('ann')
  await visitor().signIn('ann@example.org', 'a wrong password')
  await t.setClock('2026-03-05T12:00:00Z')
  const staff = await admin.signIn()
  const seen = async () => (await staff.show('User', 1)).params
  expect(await seen()).toMatchObject({ isInactive: true, lastSignInFailed: true })
  await ann.get('/profile')
  expect(await seen()).toMatchObject({ isInactive: false, lastSeenAt: '2026-03-05T12:00:00.000Z' })
})

test('staff invite and block a user, and never see a hash or a token', async () => {
  await t.rows(`INSERT INTO "User" (username, email) VALUES ('ann', 'ann@example.org')`)
  const [staff, ann] = [await admin.signIn(), visitor()]
  await staff.post('User/records/1/invite')
  const [{ path }] = await mails()
  const [{ tokenHash }] = await t.rows<{ tokenHash: string }>('SELECT * FROM "MemberLink"')
  const stored = await t.rows(
    'SELECT to_json(k) FROM "MemberLink" k UNION ALL SELECT to_json(o) FROM duebook.outbox o',
  )
  const token = path.split('/')[2]
  expect(JSON.stringify(stored)).not.toContain(token)
  await ann.post(path, { password: PASSWORD })
  expect(await ann.isSignedIn()).toBe(true)
  const paths = ['User/records/1/show', 'User/records/1/history', '/pages/outbox', '/pages/history']
  const shown = await Promise.all(paths.map((one) => staff.get(one)))
  expect(shown.map(({ status }) => status)).toEqual([200, 200, 200, 200])
  expect(JSON.stringify(shown)).not.toMatch(new RegExp(`argon2|${token}|${tokenHash}`))
  for (const model of ['User', 'Profile', 'SignIn']) {
    const file = await fetch(`${admin.url}/api/resources/${model}/actions/export?format=csv`, {
      headers: { cookie: staff.cookie },
    })
    expect(file.status).toBe(200)
    expect(await file.text()).not.toMatch(new RegExp(`argon2|${token}|${tokenHash}`))
  }
  expect([...t.context.catalog.models.keys()].join()).not.toMatch(/Member(Login|Link|Session)/)

  await staff.post('User/records/1/block')
  await visitor().post('/forgot-password', { email: 'ann' })
  expect([await ann.isSignedIn(), (await ann.signIn('ann')).status, await mails()]).toEqual([
    false,
    400,
    [],
  ])
  await staff.post('User/records/1/unblock')
  expect([await ann.isSignedIn(), (await ann.signIn('ann')).status]).toEqual([false, 303])
  await staff.post('User/records/1/delete')
  const [last] = await t.rows('SELECT kind, obstacle FROM duebook.history ORDER BY id DESC')
  expect(last).toEqual({ kind: 'delete', obstacle: null })
})

test('a stored address opens no account until staff allow it', async () => {
  await t.rows(
    `INSERT INTO "User" (username, email, "activatedAt") VALUES ('ann', 'ann@example.org', now())`,
  )
  const staff = await admin.signIn()
  const access = async () => (await staff.show('User', 1)).params.siteAccess
  for (const email of ['ann', 'ann@example.org']) {
    expect((await visitor().post('/forgot-password', { email })).to).toBe('/forgot-password/sent')
  }
  expect([await access(), await t.rows('SELECT FROM duebook.outbox')]).toEqual(['none', []])
  await staff.post('User/records/1/unblock')
  expect([await access(), await mails()]).toEqual(['invited', []])
  await visitor().post(await resetLink('ann@example.org'), { password: PASSWORD })
  expect([await access(), (await visitor().signIn('ann')).to]).toEqual(['active', '/account'])
})

test('the activation reminder, with its link, goes only to a user whom staff have let in', async () => {
  await t.rows(`INSERT INTO "User" (username, email, "createdAt")
    SELECT name, name || '@example.org', now() - interval '130 days' FROM unnest('{ann,bo}'::text[]) name`)
  await (await admin.signIn()).post('User/records/1/unblock')
  await queueReminders(jobContext(t.context))
  const [ann, bo] = await mails()
  expect(bo).toBeUndefined()
  await visitor().post(ann.path, { password: PASSWORD })
  expect((await visitor().signIn('ann')).to).toBe('/account')
})

test('a member’s session opens nothing under /admin, and a staff session nothing here', async () => {
  const { cookie } = await signedIn('ann')
  const staff = await admin.signIn()
  const renamed = `${staff.cookie.split('=')[0]}=${cookie.split('=')[1]}`
  const paths = [
    '',
    '/resources/User',
    '/api/resources/User/actions/list',
    '/api/resources/User/records/1/edit',
    '/api/resources/Invoice/records/1/pdf',
    '/api/pages/staff',
    '/api/pages/outbox',
  ]
  for (const path of paths) {
    for (const method of ['GET', 'POST']) {
      const headers = { cookie: `${cookie}; ${renamed}` }
      const answer = await fetch(admin.url + path, { method, headers, redirect: 'manual' })
      const end = answer.headers.get('location')?.split('?')[0] ?? answer.status
      expect(end).toBe(path.startsWith('/api') ? 401 : '/admin/login')
    }
  }
  expect(await Object.assign(visitor(), { cookie: staff.cookie }).isSignedIn()).toBe(false)
})
