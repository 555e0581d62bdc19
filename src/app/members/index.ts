import {
  counted,
  defineArea,
  defineModel,
  isAddress,
  Refusal,
  sql,
  type Context,
  type Scope,
  type Sql,
} from '../../index.js'
import { LANGUAGES } from '../speech/speech.js'
import { memberHeadings } from './headings.js'

/** As in the title, so namesakes sort by username. The index "User_name" holds its results. */
const byName = ({ row }: Scope): Sql =>
  sql`coalesce(nullif(${row.fullName}, '') || ' · ', '') || ${row.username}`

const user = defineModel('User', {
  label: 'Member',
  title: ['fullName', 'username'],
  handle: 'username',
  list: ['displayName', 'username', 'email'],
  search: ['fullName', 'username', 'email', 'memberNumber'],
  fields: {
    fullName: { order: byName },
    username: { help: 'For the member site. Left empty, it is made from the name.' },
    email: { help: 'A member without one gets no mail.' },
    language: { choices: LANGUAGES },
    createdAt: { label: 'Joined at', help: 'Left empty, it is the present moment.' },
  },
  computed: {
    displayName: {
      type: 'text',
      label: 'Member',
      sql: ({ row }) => sql`coalesce(nullif(${row.fullName}, ''), ${row.username})`,
      order: byName,
    },
  },
  fieldsets: [{ fields: ['fullName', 'email', 'memberNumber', 'username', 'address', 'language'] }],
  imports: {
    keys: [['username'], ['memberNumber'], ['fullName', 'email']],
    ...memberHeadings,
    warn: warnOfNamesakes,
  },
  beforeSave({ before, changes }) {
    for (const name of ['email', 'memberNumber']) {
      if (String(changes[name]).trim() === '') changes[name] = null
    }
    const { email } = changes
    const { fullName, username } = { ...before, ...changes }
    if (![fullName, username].some((name) => String(name ?? '').trim())) {
      const fault = 'Enter a name or a username.'
      throw Refusal.ofFields({ fullName: fault, username: fault })
    }
    if (typeof email === 'string' && !isAddress(email)) {
      throw Refusal.ofFields({ email: 'Enter an e-mail address, such as name@example.org.' })
    }
  },
})

/** With a new number or address, a row no longer matches the member whom it means. */
async function warnOfNamesakes({
  db,
  ids,
}: Context & { ids: string[] }): Promise<Record<string, string>> {
  const rows = await db.query<{ id: number; name: string }>(sql`
    SELECT id, "fullName" AS name FROM "User" u
    WHERE id = ANY (${ids}::int[]) AND "fullName" <> '' AND EXISTS (
      SELECT FROM "User" other
      WHERE other."fullName" = u."fullName" AND other."fullName" <> '' AND other.id < u.id
        AND (other."memberNumber" IS NULL OR u."memberNumber" IS NULL)
        AND (other.email = u.email) IS NOT FALSE OFFSET 0)`)
  return Object.fromEntries(
    rows.map(({ id, name }) => [
      id,
      `There is already a member named “${name}”. This row is taken for another one.`,
    ]),
  )
}

const profile = defineModel('Profile', {
  title: 'user',
  handle: 'username',
  list: ['user', 'location', 'interaction'],
  search: ['user'],
  allow: { create: false, delete: false },
  fields: {
    user: { label: 'Member', editable: 'onCreate' },
    interaction: { label: 'Tasks completed' },
    githubUrl: { label: 'GitHub link' },
  },
  computed: {
    username: {
      type: 'text',
      sql: ({ row }) => sql`SELECT username FROM "User" WHERE id = ${row.userId}`,
      inBulk: {
        sql: () => sql`SELECT f.id, u.username FROM "Profile" f JOIN "User" u ON u.id = f."userId"`,
      },
    },
  },
  actions: {
    createMissingProfiles: {
      on: 'model',
      help: 'Gives a profile to each member who has none, such as after a restore of older data.',
      reads: ['User'],
      writes: ['Profile'],
      async run({ db }) {
        const created = await db.execute(sql`
          INSERT INTO "Profile" ("userId")
          SELECT id FROM "User" u WHERE NOT EXISTS (SELECT FROM "Profile" WHERE "userId" = u.id)
          ON CONFLICT DO NOTHING`)
        return created === 0
          ? 'Every member has a profile.'
          : `Created ${counted(created, 'profile')}.`
      },
    },
  },
})

export const members = defineArea({ name: 'members', models: [user, profile] })
