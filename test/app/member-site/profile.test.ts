import sharp from 'sharp'
import { expect, test } from 'vitest'
import { useSite } from './site.js'

const { t, admin, visitor, addMember, signedIn, mails } = useSite()
const image = (width: number, height: number) =>
  sharp({ create: { width, height, channels: 3, background: 'teal' } })
const stored = async () =>
  (await t.rows(`SELECT * FROM "User" u JOIN "Profile" p ON p."userId" = u.id ORDER BY u.id`))[0]

test('one form saves the user and the profile, in the member’s name, and no other field', async () => {
  const ann = await signedIn('ann')
  await ann.post('/profile', {
    username: 'anna',
    bio: 'One\r\nTwo',
    birthDate: '1990-02-28',
    verified: 'true',
    interaction: '9',
    fullName: 'X',
  })
  await ann.post('/profile', { location: 'Bath' })
  expect(await stored()).toMatchObject({
    username: 'anna',
    bio: 'One\nTwo',
    birthDate: '1990-02-28',
    location: 'Bath',
    verified: false,
    interaction: 0,
    fullName: null,
    showBio: true,
  })
  expect(await t.rows('SELECT actor, model FROM duebook.history ORDER BY id')).toEqual([
    { actor: 'ann (member)', model: 'User' },
    { actor: 'ann (member)', model: 'Profile' },
    { actor: 'anna (member)', model: 'Profile' },
  ])
})

test.each([
  [{ website: 'javascript:alert(1)' }, 'starts with https://'],
  [{ githubUrl: 'ftp://example.org' }, 'starts with https://'],
  [{ birthDate: '2001-02-29' }, 'no day 2001-02-29'],
  [{ birthDate: '2999-01-01' }, 'in the future'],
  [{ location: 'x'.repeat(31) }, 'at most 30'],
  [{ location: 'a\0b' }, 'cannot be stored'],
  [{ username: 'BOB' }, 'already has this username'],
  [{ username: '' }, 'Start with a letter'],
  [{ email: 'a@example.org, b@example.org' }, 'Enter an email address'],
  [
    { picture: Buffer.from('<svg xmlns="http://www.w3.org/2000/svg"/>') },
    'JPEG, PNG or WebP picture',
  ],
  [{ picture: Buffer.alloc(21 * 2 ** 20) }, 'at most 20 MB'],
])('a bad value saves nothing and keeps the form (%#)', async (bad, sentence) => {
  const ann = await signedIn('ann')
  await addMember('bob')
  const before = await stored()
  const { status, text } = await ann.post('/profile', {
    username: 'anna',
    email: 'new@example.org',
    bio: '</textarea>Mine',
    ...bad,
  })
  expect(status).toBe(400)
  expect(text).toContain(sentence)
  expect(text).toContain('&lt;/textarea&gt;Mine')
  expect([await stored(), await mails()]).toEqual([before, []])
})

test('a picture that came with a bad value is saved with the corrected form', async () => {
  const ann = await signedIn('ann')
  const { text } = await ann.post('/profile', {
    website: 'x',
    picture: await image(40, 30).png().toBuffer(),
  })
  await ann.post('/profile', {
    website: '',
    picture: Buffer.alloc(0),
    keptPicture: /name="keptPicture" value="(.+?)"/.exec(text)![1],
  })
  expect(await sharp((await stored()).picture as Buffer).metadata()).toMatchObject({ width: 40 })
})

test('a new address takes effect once confirmed, and only the latest one can be', async () => {
  const ann = await signedIn('ann')
  await ann.post('/profile', { email: 'typo@example.org' })
  const [typo] = await mails()
  await ann.post('/profile', { email: 'new@example.org' })
  const [link, notice] = await mails()
  expect([link.to, notice.to]).toEqual(['new@example.org', 'ann@example.org'])
  await ann.post('/profile', { email: 'ann@example.org', bio: 'Saved meanwhile' })
  expect((await ann.post(typo.path)).status).toBe(404)
  expect((await stored()).email).toBe('ann@example.org')
  await ann.post(link.path)
  expect((await stored()).email).toBe('new@example.org')
})

test('members see what the settings allow, and only the owner a link to edit', async () => {
  const [ann, bob] = [await signedIn('ann'), await signedIn('bob')]
  await ann.post('/profile', { bio: '<i>Potter</i>', location: 'Bath', birthDate: '1990-02-28' })
  const seen = async () =>
    (await bob.get('/members/ANN')).text.match(/&lt;i&gt;Potter|Bath|ann@|1990|Edit profile/g)
  expect(await seen()).toEqual(['&lt;i&gt;Potter', 'Bath'])
  await ann.post('/profile', { privacy: 'all', showEmail: 'on', showBirthDate: 'true' })
  expect(await seen()).toEqual(['ann@', '1990'])
  expect((await ann.get('/members/ann')).text).toContain('Edit profile')
  for (const path of ['/members/ann', '/members/ann/picture']) {
    expect((await visitor().get(path)).to).toMatch(/^\/login/)
  }
  for (const name of ['nobody', '%00']) expect((await bob.get(`/members/${name}`)).status).toBe(404)
})

test('a picture is turned upright, stripped and resized, for members and staff alike', async () => {
  const [ann, staff] = [await signedIn('ann'), await admin.signIn()]
  const photo = await image(2000, 1000)
    .withMetadata({ orientation: 6 })
    .withExifMerge({ IFD0: { Artist: 'Secret' } })
    .jpeg()
    .toBuffer()
  const served = async () => {
    const { type, bytes } = await ann.get('/members/ann/picture')
    const { width, height, exif, icc, orientation } = await sharp(bytes).metadata()
    return { type, width, height, exif, icc, orientation }
  }
  await ann.post('/profile', { picture: photo })
  expect(await served()).toEqual({ type: 'image/webp', width: 256, height: 512 })
  await ann.post('/profile', { removePicture: 'true' })
  expect((await ann.get((await ann.get('/members/ann/picture')).to!)).type).toContain('image/svg')

  await staff.edit('Profile', 1, { picture: photo.toString('base64') })
  expect(await served()).toEqual({ type: 'image/webp', width: 256, height: 512 })
  const claiming = async (side: number, progressive: boolean) => {
    const file = await image(10, 10).jpeg({ progressive }).toBuffer()
    const frame = Buffer.from(progressive ? 'ffc20011' : 'ffc00011', 'hex')
    file.writeUInt32BE(side * 0x10001, file.indexOf(frame) + 5)
    return file
  }
  const refused = [
    [await image(10, 10).gif().toBuffer(), 'JPEG, PNG or WebP'],
    [photo.subarray(0, photo.length / 2), 'damaged'],
    [await claiming(10_500, false), '110 megapixels'],
    [await claiming(8100, true), '65 megapixels'],
  ] as const
  for (const [content, sentence] of refused) {
    const { record } = await staff.edit('Profile', 1, { picture: content.toString('base64') })
    expect(record.errors.picture?.message).toContain(sentence)
  }
})

test('a phone’s photo of 50 megapixels and 15 MB is taken, from a member and from staff', async () => {
  const create = { width: 8160, height: 6144, channels: 3, background: 'teal' } as const
  const pixels = await sharp({ create }).jpeg({ optimiseCoding: false }).toBuffer()
  const photo = Buffer.concat([pixels], 15 * 2 ** 20)
  const ann = await signedIn('ann')
  expect((await ann.post('/profile', { picture: photo })).status).toBe(303)
  const { bytes } = await ann.get('/members/ann/picture')
  expect(await sharp(bytes).metadata()).toMatchObject({ width: 512, height: 386 })
  const staff = await admin.signIn()
  const { notice } = await staff.edit('Profile', 1, { picture: photo.toString('base64') })
  expect(notice.type).toBe('success')
})
