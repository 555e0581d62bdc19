import { counted, defineArea, defineModel, isAddress, Refusal, sql } from '../../index.js'
import { LANGUAGES } from '../speech/speech.js'

const user = defineModel('User', {
  title: 'username',
  list: ['username', 'fullName', 'email', 'createdAt', 'lastSeenAt'],
  search: ['username', 'fullName', 'email'],
  fields: {
    language: { choices: LANGUAGES },
    createdAt: { label: 'Joined at', help: 'Left empty, it is the present moment.' },
  },
  imports: {
    keys: [['username']],
    aliases: {
      username: ['login'],
      email: ['email address', 'mail'],
      fullName: ['name', 'member name'],
      createdAt: ['joined', 'joined on'],
    },
  },
  beforeSave({ changes: { email } }) {
    if (typeof email === 'string' && !isAddress(email)) {
      throw Refusal.ofFields({ email: 'Enter an e-mail address, such as name@example.org.' })
    }
  },
})

const profile = defineModel('Profile', {
  title: 'username',
  list: ['username', 'location', 'interaction'],
  search: ['user.username'],
  allow: { create: false, delete: false },
  fields: {
    user: { label: 'Member', editable: 'onCreate' },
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
      help: 'Gives a profile to each user who has none, such as after a restore of older data.',
      reads: ['User'],
      writes: ['Profile'],
      async run({ db }) {
        const created = await db.execute(sql`
          INSERT INTO "Profile" ("userId")
          SELECT id FROM "User" u WHERE NOT EXISTS (SELECT FROM "Profile" WHERE "userId" = u.id)
          ON CONFLICT DO NOTHING`)
        return created === 0
          ? 'Every user has a profile.'
          : `Created ${counted(created, 'profile')}.`
      },
    },
  },
})

export const members = defineArea({ name: 'members', models: [user, profile] })
