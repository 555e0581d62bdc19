import { beforeEach, expect, test } from 'vitest'
import { createRunner } from '../../../jobs/scheduler/runner.js'
import { undoEntry } from '../../../src/undo/undo.js'
import { load, plan } from '../../import/support.js'
import { useDatabase } from '../../support/database.js'
import { runDuebook } from '../../support/process.js'

const t = useDatabase({ emptyBeforeEach: true })
const column = async (query: string) => (await t.rows(query)).map((row) => Object.values(row)[0])
const names = () => column('SELECT "fullName" FROM "User" ORDER BY id')
const invoices = () =>
  column(
    `SELECT concat_ws(' ', "memberName", "periodStart", trim_scale(total)) FROM "Invoice" ORDER BY 1`,
  )
const from = (billFrom: string) => ({ answers: { billFrom } })

async function bill() {
  const run = await createRunner(t.context).start('billing', { startedBy: 'Test' })
  expect((await run.finished).status).toBe('succeeded')
}

const HEADER = 'Member no;First name;Last name;Email;Join date;Plan'
const ROWS = `
007;Ana;Silva;ana@example.org;01.03.2019;Desk
8;Tom;Silva;;21.06.2024;Desk
9;Cy;Lund;;15.01.2020;`
const SHEET = HEADER + ROWS

beforeEach(async () => {
  await t.setClock('2026-04-11T12:00:00Z')
  await t.rows(`INSERT INTO "Plan" (name, price, currency, interval, "joiningFee")
    VALUES ('Desk', 30, 'EUR', 'MONTH', 100)`)
})

test.each([
  HEADER,
  'Mitgliedsnummer;Vorname;Nachname;E-Mail;Eintrittsdatum;Beitragsart',
  'Mitgl.-Nr.;Vorname;Name;E-Mail-Adresse;Mitglied seit;Tarif',
  'N° d’adhérent;Prénom;Nom;Courriel;Date d’adhésion;Formule',
  'Nº de socio;Nombre;Apellidos;Correo electrónico;Fecha de alta;Cuota',
])('a sheet headed %s imports at the first try, and once', async (header) => {
  const report = await load(t.context, 'User', header + ROWS, { suggests: true })
  expect(report).toMatchObject({ created: 3, rejected: 0, warned: 0, related: { Membership: 2 } })
  expect(
    await column(`SELECT concat_ws(' ', "memberNumber", "fullName", email, "createdAt"::date, "startsOn", "nextBillingOn")
      FROM "User" u LEFT JOIN "Membership" ON "userId" = u.id ORDER BY "memberNumber"`),
  ).toEqual([
    '007 Ana Silva ana@example.org 2019-03-01 2019-03-01 2026-04-11',
    '8 Tom Silva 2024-06-21 2024-06-21 2026-04-11',
    '9 Cy Lund 2020-01-15',
  ])
  expect(await load(t.context, 'User', header + ROWS)).toMatchObject({ unchanged: 3 })
})

test('the preview gives the invoices that follow, and none is for an earlier day', async () => {
  const preview = async (options: object) =>
    (await load(t.context, 'User', SHEET, { ...options, dryRun: true })).outlook.join()
  // Ana has 86 months and Tom 22, each with a joining fee.
  expect(await preview({})).toMatch(/^108 invoices for €3,440.00 /)
  expect(await preview(from('2026-05-01'))).toMatch(/^2 invoices for €50.00 .* on .*May/)
  // Ana has 20 of April's 30 days left, and Tom 10 of 31.
  expect(await preview({ suggests: true })).toMatch(/^2 invoices for €29.68 /)
  await load(t.context, 'User', SHEET, { suggests: true })
  await bill()
  expect(await invoices()).toEqual(['Ana Silva 2026-04-11 20', 'Tom Silva 2026-04-11 9.68'])
  expect(await load(t.context, 'User', SHEET, from('2027-01-01'))).toMatchObject({ unchanged: 3 })
  await expect(preview(from('soon'))).rejects.toThrow(/From when/)
})

test('the later of "Paid until" and the first day counts, and a row needs no start', async () => {
  const file = `Name,Plan,Paid until,Start date,Ends on
Ana,Desk,2026-12-31,,
Ben,Desk,2025-12-31,,
Cy,Desk,,,
Di,Desk,,2020-01-01,2021-01-01`
  expect(await load(t.context, 'User', file, from('2026-04-01'))).toMatchObject({ created: 4 })
  await bill()
  expect(await invoices()).toEqual(['Ben 2026-04-01 30', 'Cy 2026-04-01 30'])
})

test('the command takes --bill-from', async () => {
  const run = (model: string, day: string) =>
    runDuebook(['import', model, '-', '--bill-from', day], {
      env: { DATABASE_URL: t.url },
      stdin: SHEET,
    })
  expect(await run('User', '2026-02-30')).toMatchObject({ code: 2 })
  expect((await run('User', '2026-05-01')).stdout).toMatch(/2 invoices for €50.00/)
  expect(await column('SELECT DISTINCT "nextBillingOn" FROM "Membership"')).toEqual(['2026-05-01'])
})

test('a rejected row shows the name, and a namesake is warned of', async () => {
  await t.rows(`INSERT INTO "User" ("fullName") VALUES ('Cy Lund')`)
  const report = await load(t.context, 'User', SHEET.replace('ana@', 'ana '), { suggests: true })
  expect(report.rejections).toMatchObject([{ line: 2, column: 'Email', name: 'Ana Silva' }])
  expect(report.warnings).toMatchObject([{ line: 4, message: expect.stringMatching(/Cy Lund/) }])
})

test('pieces make a name and an address, and a piece alone cuts neither short', async () => {
  const file =
    'Login,Name,Vorname,Straße,Hausnummer,PLZ,Ort\nana,Ana Silva,Ana,Ring,4,01067,Dresden'
  await load(t.context, 'User', file)
  await load(t.context, 'User', 'Login,First name,City\nana,Ana,Bonn')
  expect(await t.rows('SELECT "fullName", address FROM "User"')).toEqual([
    { fullName: 'Ana Silva', address: 'Ring 4\n01067 Dresden' },
  ])
})

test('a mapping is remembered once its file is imported', async () => {
  const [file, map] = ['Who,Email\nAna,a@example.org', { Who: 'fullName', Email: '' }]
  const mapped = async (content: string, options = {}) =>
    (await plan(t.context, 'User', content, options)).table.mapped.map((target) => target?.name)
  await load(t.context, 'User', file, { map, dryRun: true })
  expect(await mapped(file)).toEqual([undefined, 'email'])
  await load(t.context, 'User', file, { map })
  expect(await mapped(file)).toEqual(['fullName', 'email'])
  expect(await mapped(file, { suggests: true })).toEqual(['fullName', undefined])
  expect(await mapped(file, { map: { Who: 'username' } })).toEqual(['username', 'email'])
  expect(await mapped('Import problem,Who,Email\nx,Ana,')).toEqual([undefined, 'fullName', 'email'])
})

test('people at one address become a family only if staff say so, and that can be undone', async () => {
  const file = `Name,Email,Address
Tom,,"Ring 4, Bonn"
Ana,ana@example.org,ring 4 Bonn
Ida,ANA@example.org,
Cy,,
Di,,
Ed,ed@example.org,Ring 5`
  const payers = () =>
    column(
      `SELECT u."fullName" || ' ' || p."fullName" FROM "User" u JOIN "User" p ON p.id = u."payerId" ORDER BY 1`,
    )
  const plain = await load(t.context, 'User', file)
  expect(plain.offers.families).toMatch(/^Make 1 family of the 3 members .*: Ana$/)
  expect(await payers()).toEqual([])
  await undoEntry(t.context, plain.undo!)
  const { undo } = await load(t.context, 'User', file, { answers: { families: 'yes' } })
  expect(await payers()).toEqual(['Ida Ana', 'Tom Ana'])
  await undoEntry(t.context, undo!)
  expect(await names()).toEqual([])
})

test('an undo deletes what was added and puts back what was changed, once', async () => {
  await t.rows(`INSERT INTO "User" ("fullName", "memberNumber") VALUES ('Tommy', '8')`)
  const { undo } = await load(t.context, 'User', SHEET, { allOrNothing: true })
  await undoEntry(t.context, undo!)
  expect(await names()).toEqual(['Tommy'])
  expect(await t.rows('SELECT FROM "Membership"')).toEqual([])
  await expect(undoEntry(t.context, undo!)).rejects.toThrow(/already undone/)
})

test.each([
  [bill, /belong to .*invoices/],
  [
    () => t.rows(`UPDATE "User" SET address = 'Ring 4' WHERE "memberNumber" = '9'`),
    /changed.*members/,
  ],
  [() => t.rows(`UPDATE "Profile" SET phone = '1'`), /changed.*profiles/],
  [
    () => t.rows(`INSERT INTO "Project" ("profileId", name) SELECT id, 'A' FROM "Profile"`),
    /projects/,
  ],
])('an import that was built on stays whole (%#)', async (build, reason) => {
  const { undo } = await load(t.context, 'User', SHEET, { suggests: true })
  await build()
  await expect(undoEntry(t.context, undo!)).rejects.toThrow(reason)
  expect(await names()).toHaveLength(3)
  expect(await t.rows('SELECT FROM "Membership"')).toHaveLength(2)
})
