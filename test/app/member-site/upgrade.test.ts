import { expect, onTestFinished, test } from 'vitest'
import {
  migratePrisma,
  prismaLedger,
  shippedMigrations,
} from '../../../src/database/migrate-prisma.js'
import { applyMigrations } from '../../../src/database/migration-runner.js'
import { createDatabase } from '../../support/create-database.js'

test('whoever had a password or an invitation may still sign in, and nobody else', async () => {
  const { db, drop } = await createDatabase({ migrations: 'duebook' })
  onTestFinished(drop)
  const all = await shippedMigrations()
  const first = all.findIndex(({ name }) => name.endsWith('invited_members'))
  await applyMigrations(db, prismaLedger, all.slice(0, first))
  await db.pool.query(`
    INSERT INTO "User" (username, email) SELECT name, name || '@example.org'
    FROM unnest('{password,blocked,link,queued,sent,stored}'::text[]) name;
    INSERT INTO "User" (username, email) VALUES ('mum', 'home@example.org'), ('kid', 'home@example.org');
    INSERT INTO "MemberLogin" ("userId", "passwordHash", "isBlocked") VALUES (1, 'hash', FALSE), (2, NULL, TRUE);
    INSERT INTO "MemberLink" SELECT id, id, 'invitation', email, now() + '1 day' FROM "User" WHERE id IN (2, 3, 7);
    INSERT INTO duebook.outbox (key, kind, recipient, payload, status, queued_at, status_at) VALUES
      ('a', 'memberInvitation', 'queued@example.org', '{"userId": 4}', 'waiting', now(), now()),
      ('b', 'memberInvitation', 'sent@example.org', NULL, 'sent', now(), now()),
      ('c', 'memberInvitation', 'home@example.org', NULL, 'sent', now(), now()),
      ('d', 'memberPasswordReset', 'stored@example.org', '{"userId": 6}', 'waiting', now(), now())`)
  await migratePrisma(db)
  const text = `SELECT username, "passwordHash", "isBlocked"
    FROM "MemberLogin" JOIN "User" ON id = "userId" ORDER BY id`
  expect((await db.pool.query({ text, rowMode: 'array' })).rows).toEqual([
    ['password', 'hash', false],
    ['blocked', null, true],
    ...['link', 'queued', 'sent', 'mum'].map((name) => [name, null, false]),
  ])
})
