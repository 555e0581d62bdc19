import { resolve } from 'node:path'
import { expect, test } from 'vitest'
import { readSettings } from '../../src/settings/read-settings.js'

test('nothing needs to be set, and an empty value counts as unset', () => {
  expect(readSettings({ PORT: '', DATABASE_URL: '' })).toEqual({
    host: '127.0.0.1',
    port: 3000,
    dataFolder: resolve('.duebook'),
    backupsFolder: resolve('.duebook', 'backups'),
    jobsAreOn: true,
    lockSeconds: 600,
    querySeconds: 30,
    timeZone: 'UTC',
  })
})

test.each([
  ['HOST', '::1', { host: '::1' }],
  ['PORT', ' 8080 ', { port: 8080 }],
  ['DUEBOOK_JOBS', 'off', { jobsAreOn: false }],
  ['DUEBOOK_TIME_ZONE', 'europe/berlin', { timeZone: 'Europe/Berlin' }],
  ['DUEBOOK_TIME_ZONE', 'Asia/Kolkata', { timeZone: 'Asia/Kolkata' }],
  ['DUEBOOK_URL', 'https://example.org/', { publicUrl: 'https://example.org' }],
  ['DUEBOOK_ADMIN_PASSWORD', ' kept as typed ', { adminPassword: ' kept as typed ' }],
  ['DATABASE_URL', 'postgres://me@/db?host=/run/', { databaseUrl: 'postgres://me@/db?host=/run/' }],
])('%s takes "%s"', (name, value, expected) => {
  expect(readSettings({ [name]: value })).toMatchObject(expected)
})

test.each([
  ['HOST', 'http://here'],
  ['PORT', '65536'],
  ['PORT', '3e3'],
  ['DATABASE_URL', 'mysql://me:secret@db/app'],
  ['DUEBOOK_ADMIN_EMAIL', 'nobody'],
  ['DUEBOOK_JOBS', 'maybe'],
  ['DUEBOOK_LOCK_SECONDS', '-5'],
  ['DUEBOOK_TIME_ZONE', 'Mars/Olympus'],
  ['DUEBOOK_TIME_ZONE', '+02:00'],
  ['DUEBOOK_URL', 'example.net'],
  ['SMTP_URL', 'imap://me:secret@mail'],
])('%s refuses "%s" without repeating it', (name, value) => {
  const read = () => readSettings({ [name]: value })
  expect(read).toThrow(`The setting ${name} takes `)
  expect(read).not.toThrow(value)
})
