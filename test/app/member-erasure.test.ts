import { beforeEach, describe, expect, test } from 'vitest'
import { load } from '../import/support.js'
import type { Client } from '../support/admin.js'
import { clubOn } from './billing/club.js'
import { useSite } from './member-site/site.js'

const { t, admin, signedIn, visitor, mails } = useSite()
const club = clubOn(t)
let staff: Client

const pay = (userId: unknown, amount: number, more = {}) =>
  club.insert('Payment', { userId, amount, currency: 'EUR', paidOn: '2024-04-02', ...more })

beforeEach(async () => {
  await t.setClock('2024-04-11T12:00:00Z')
  staff = await admin.signIn()
})

describe('erasing', () => {
  const PERSONAL = 'Ottilie|Quarrington|Maidenname|Larkspur|5550123|oq@'
  const OTTILIE = {
    fullName: 'Ottilie Maidenname',
    email: 'oq@example.org',
    address: '7 Larkspur Lane\nTown',
  }

  /** Every column of every schema that can hold text, and in which the pattern is found. */
  async function placesOf(pattern: string) {
    const columns = await t.rows<{ place: string; query: string }>(`
      SELECT c.relname || '.' || attname AS place,
        format('SELECT FROM %s WHERE %s ~* $1', c.oid::regclass,
          format(CASE WHEN atttypid = 'bytea'::regtype THEN 'encode(%I, ''escape'')' ELSE '%I::text' END, attname)) AS query
      FROM pg_attribute JOIN pg_class c ON c.oid = attrelid JOIN pg_namespace n ON n.oid = relnamespace
      WHERE relkind = 'r' AND attnum > 0 AND NOT attisdropped AND nspname !~ '^(pg_|information_schema)'
        AND format_type(atttypid, NULL) ~ 'text|char|json|bytea' ORDER BY 1`)
    const places: string[] = []
    for (const { place, query } of columns) {
      if ((await t.rows(query, [pattern])).length > 0) places.push(place)
    }
    return places.sort()
  }

  test('the name and contact data are left on issued invoices alone', async () => {
    const { id } = await staff.create('User', OTTILIE)
    await staff.edit('User', id, { fullName: 'Ottilie Quarrington' })
    await staff.edit('Profile', 1, { phone: '+44 5550123', bio: 'I am Ottilie.' })
    const twin = await staff.create('User', {
      fullName: 'O. Quarrington',
      email: 'oq@old.example.org',
    })
    await staff.post(`User/records/${twin.id}/merge`, { into: id })
    const other = await staff.create('User', { fullName: 'Ben Other', email: 'ben@example.org' })
    await staff.create('Membership', { user: id, plan: await club.plan(), startsOn: '2024-04-01' })
    await club.bill('2024-04-01')
    await staff.post(`User/records/${id}/invite`)
    expect(await mails()).toHaveLength(2)
    await staff.post(`User/records/${id}/remind`)
    await staff.post('Invoice/records/1/recordPayment', { amount: '30' })
    const ticket = await staff.create('Ticket', {
      subject: 'Key for Ottilie Quarrington',
      user: id,
    })
    const update = await staff.create('StatusUpdate', { user: id, text: 'Ottilie was here' })
    await staff.post(`StatusUpdate/records/${update.id}/delete`)
    await staff.create('Note', { title: 'Ask Ben Other and OQ@example.org' })
    await t.rows(`
      UPDATE "Profile" SET picture = 'Ottilie' WHERE id = 1;
      INSERT INTO duebook.imports (staff_id, model, started_at, report, rejected) VALUES
        (1, 'User', now(), '{"rows": 1, "rejections": [{"value": "Quarrington"}]}', 'Ottilie,Quarrington');
      INSERT INTO duebook.job_runs (job, label, status, started_by, started_at, errors)
      VALUES ('mail', 'Mail', 'failed', 'Scheduler', now(), '["It failed:\\noq@example.org"]')`)
    const invoices = await t.rows('SELECT * FROM "Invoice"')
    expect(await placesOf(PERSONAL)).toEqual(
      expect.arrayContaining([
        'history_changes.fields',
        'outbox.body',
        'undo_steps.steps',
        'imports.rejected',
      ]),
    )

    const path = `User/records/${id}/erase`
    expect((await staff.get(path)).preview?.summary).toContain('Issued invoices stay whole')
    expect((await staff.post(path)).notice.type).toBe('success')
    expect(await placesOf(PERSONAL)).toEqual([
      'Invoice.memberAddress',
      'Invoice.memberEmail',
      'Invoice.memberName',
    ])
    expect(await t.rows('SELECT * FROM "Invoice"')).toEqual(invoices)
    const named = invoices.filter(({ userId }) => String(userId) === String(id))
    expect((await staff.list('Invoice', { q: named[0]!.memberName })).meta.total).toBe(named.length)
    expect((await club.bill('2024-09-01')).issued).toBe(0)
    expect(await mails()).toEqual([])
    expect(await club.faults()).toEqual([])
    expect(await club.column('SELECT title FROM "Note"')).toEqual(['Ask Ben Other and [erased]'])
    expect((await staff.show('Ticket', ticket.id)).params.subject).toBe('Key for [erased]')
    const historyOf = async (of: string) =>
      JSON.stringify(await staff.get(`User/records/${of}/history`))
    expect(await historyOf(id)).toContain('"Erase"')
    expect(await historyOf(other.id)).toContain('ben@example.org')
  })

  test('the name goes from payments and write-offs, and nothing else of them changes', async () => {
    const { id } = await staff.create('User', { fullName: 'Ottilie Quarrington' })
    const other = await club.member()
    await club.join({ userId: id, startsOn: '2024-04-01' })
    await club.bill('2024-04-01')
    await pay(id, 10, { reference: 'QUARRINGTONO: April', requestKey: 'bank:abc:1' })
    await pay(id, 5, { reference: 'Cheque 12', requestKey: 'Ottilie Quarrington' })
    const reversal = { reversedOn: '2024-04-03', reversalReason: 'Ottilie took it back' }
    await pay(id, 7, { reference: 'QUARRINGTON, O.', ...reversal })
    await pay(other, 3, { reference: 'Gift of OTTILIE QUARRINGTON', requestKey: 'bank:def:1' })
    await staff.post('Invoice/records/1/writeOff', { reason: 'Ottilie Quarrington moved' })
    const books = () =>
      t.rows(`SELECT (SELECT json_agg(m) FROM "BooksByMonth" m) AS months,
        (SELECT json_agg(b ORDER BY id) FROM "MemberBalance" b) AS balances,
        (SELECT json_agg(i) FROM "Invoice" i) AS invoices,
        (SELECT json_agg(to_jsonb(w) - 'reason') FROM "WriteOff" w) AS lost,
        (SELECT json_agg(to_jsonb(p) - 'reference' - 'reversalReason' ORDER BY id) FROM "Payment" p) AS payments`)
    const before = await books()
    expect((await staff.post(`User/records/${id}/erase`)).notice.type).toBe('success')
    expect(await books()).toEqual(before)
    expect(await club.column('SELECT reference FROM "Payment" ORDER BY id')).toEqual([
      '[erased]',
      'Cheque 12',
      '[erased]',
      'Gift of [erased]',
    ])
    expect(await club.column('SELECT reason FROM "WriteOff"')).toEqual(['[erased] moved'])
    expect(await placesOf(PERSONAL)).toEqual(['Invoice.memberName', 'Payment.requestKey'])
    const erasing = 'SET LOCAL duebook.erasing = on;'
    for (const statement of [
      `UPDATE "Payment" SET reference = 'x' WHERE id = 1`,
      `UPDATE "WriteOff" SET reason = 'x'`,
      `${erasing} UPDATE "Payment" SET amount = 1 WHERE id = 1`,
      `${erasing} UPDATE "WriteOff" SET amount = 1`,
      `${erasing} UPDATE "Invoice" SET "memberName" = 'x'`,
      `${erasing} DELETE FROM "WriteOff"`,
    ]) {
      await expect(t.rows(statement), statement).rejects.toThrow(/cannot be/)
    }
  })

  test('what an import keeps for its undo goes, if it is the member’s', async () => {
    const id = await club.member({ ...OTTILIE, memberNumber: '1' })
    await club.member({ fullName: 'Ben Other', memberNumber: '2' })
    await load(t.context, 'User', 'Member no,Name\n1,Ottilie Quarrington')
    await load(t.context, 'User', 'Member no,Name\n2,Ben Another')
    await t.rows(`UPDATE "User" SET "fullName" = 'Ottilie' WHERE id = 1`)
    expect(await placesOf('Maidenname')).toEqual(['undo_steps.steps'])
    await staff.post(`User/records/${id}/erase`)
    expect(await placesOf(PERSONAL)).toEqual([])
    expect(await placesOf('Ben Other')).toEqual(['undo_steps.steps'])
  })

  test('an address that the family shares stays theirs, with their mail', async () => {
    const child = await staff.create('User', OTTILIE)
    const parent = await staff.create('User', { ...OTTILIE, fullName: 'Pat Parent' })
    await club.join({ userId: parent.id, startsOn: '2024-04-01' })
    await club.bill('2024-04-01')
    await staff.post(`User/records/${child.id}/erase`)
    expect(await placesOf('Ottilie')).toEqual([])
    expect((await staff.show('User', parent.id)).params.address).toBe(OTTILIE.address)
    expect(await mails()).toMatchObject([{ to: OTTILIE.email }])
  })

  test('a payer goes from their family’s records too', async () => {
    const { id } = await staff.create('User', OTTILIE)
    await staff.create('User', { fullName: 'Kim Child', payer: id })
    await staff.post(`User/records/${id}/erase`)
    expect(await placesOf(PERSONAL)).toEqual([])
    expect(await club.column('SELECT "payerId" FROM "User"')).toEqual([null, null])
    expect(await placesOf('Kim Child')).toContain('history_changes.fields')
  })

  test('a member who owes or is owed is refused', async () => {
    await club.join({ startsOn: '2024-04-01' })
    await club.bill('2024-04-01')
    const answer = async () => (await staff.post('User/records/1/erase')).notice.message
    expect(await answer()).toContain('owes €30.00')
    await pay(1, 40)
    expect(await answer()).toContain('is owed €10.00')
  })

  test('staff and the member download the same, without secrets or others’ data', async () => {
    const member = await signedIn('ann')
    await staff.edit('User', 1, { fullName: 'Ann Lee' })
    await club.join({ userId: 1, startsOn: '2024-04-01' })
    await club.join({
      userId: await club.member({ fullName: 'Ben Other' }),
      startsOn: '2024-04-01',
    })
    await club.bill('2024-04-01')
    await mails()
    const { text } = await member.get('/account/data')
    expect(JSON.parse(text)).toMatchObject({
      User: [{ fullName: 'Ann Lee' }],
      Membership: [{ Plan: 'Standard' }],
      InvoiceLine: [{ net: 30 }],
      History: [{ fields: { fullName: { after: 'Ann Lee' } } }],
      Mail: [{ text: expect.stringContaining('Hello Ann Lee') }],
    })
    expect(text).not.toMatch(/Ben Other|passwordHash|sessionKey|admin\d+@/)
    expect(await staff.get('User/records/1/downloadData')).toMatchObject(JSON.parse(text))
    expect((await visitor().get('/account/data')).status).toBe(303)
    await staff.post('Invoice/records/1/recordPayment', { amount: '30' })
    await staff.post('User/records/1/erase')
    expect(await member.isSignedIn()).toBe(false)
  })
})
