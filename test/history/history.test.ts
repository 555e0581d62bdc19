import { beforeEach, describe, expect, test } from 'vitest'
import { useAdmin, type Client } from '../support/admin.js'
import { useDatabase } from '../support/database.js'
import { allKept, dump, historyOf, log, previewOf, remove, undo } from './support.js'

const t = useDatabase({
  emptyBeforeEach: true,
  setup: `
    INSERT INTO "User" (username, email) VALUES ('ada', 'ada@example.org'), ('bo', 'bo@example.org');
    UPDATE "Profile" SET bio = 'Weaver' WHERE id = 1;
    INSERT INTO "Project" ("profileId", name) VALUES (1, 'Loom'), (1, 'Kiln');
    INSERT INTO "Tag" ("profileId", name) VALUES (1, 'wool'), (1, 'clay'), (1, 'silk');
    INSERT INTO "Task" ("projectId", name, "parentId", "completedAt")
      VALUES (1, 'Warp', NULL, now()), (1, 'Thread', 1, NULL), (2, 'Glaze', 2, NULL);
    INSERT INTO "_TagToTask" VALUES (1, 1), (2, 3);
    INSERT INTO "Note" (title) VALUES ('Handover');
    INSERT INTO "NoteLine" ("noteId", text) VALUES (1, 'First');
    INSERT INTO "Book" (title, pages) VALUES ('Dyes', 100);
    INSERT INTO "ReadingStats" ("userId", "totalPagesRead") VALUES (1, 40);
    INSERT INTO "BookRead" ("statsId", "bookId", "pagesRead") VALUES (1, 1, 40);
    INSERT INTO "Plan" (name, price, currency, interval) VALUES ('Desk', 10, 'EUR', 'MONTH');
    INSERT INTO "Membership" ("userId", "planId", "startsOn") VALUES (1, 1, current_date)`,
})
const admin = useAdmin(t)
let staff: Client
beforeEach(async () => void (staff = await admin.signIn()))

describe('what is recorded', () => {
  test('an edit has who, when, old and new values, and titles', async () => {
    await t.setClock('2030-01-02T03:04:05Z')
    staff = await admin.signIn()
    await staff.edit('Task', 2, { name: 'Reed', project: 2, tags: [3], priority: 0 })
    const [entry, ...others] = await historyOf(staff, 'Task', 2)
    expect(others).toEqual([])
    expect(entry).toMatchObject({
      kind: 'edit',
      actor: staff.email,
      at: '2030-01-02T03:04:05.000Z',
    })
    expect(entry!.changes[0]!.fields).toEqual({
      name: { before: { value: 'Thread' }, after: { value: 'Reed' } },
      project: { before: { value: 1, titles: ['Loom'] }, after: { value: 2, titles: ['Kiln'] } },
      tags: { before: { value: [], titles: [] }, after: { value: ['3'], titles: ['silk'] } },
    })
  })

  test('a refused save and one that changes nothing leave no entry', async () => {
    await staff.edit('Profile', 1, { bio: 'x', projects: [{ name: 'Loom' }] })
    expect((await staff.edit('Task', 2, { name: 'Thread' })).notice.undo).toBeUndefined()
    expect(await log(staff)).toEqual([])
  })

  test('an inline row shows on its parent, from whichever page it was changed', async () => {
    await staff.edit('Project', 1, { name: 'Frame' })
    await staff.edit('Profile', 1, { projects: [{ name: 'Lathe' }] })
    const entries = await historyOf(staff, 'Profile', 1)
    expect(
      entries.map(({ changes }) => changes.map(({ kind, title }) => `${kind} ${title}`)),
    ).toEqual([['add Lathe'], ['edit Frame']])
  })

  test('an action is one entry with all that it saved, and cannot be undone', async () => {
    await staff.post('Note/records/1/appendLine', { text: 'Second' })
    await staff.post('Task/records/2/complete')
    const [completed, appended] = await log(staff)
    expect(appended).toMatchObject({ kind: 'action', summary: 'Append line', canUndo: false })
    expect(appended!.changes.map(({ model }) => model)).toEqual(['NoteLine', 'Note'])
    expect(Object.keys(completed!.changes[0]!.fields)).toEqual(['completedAt'])
    expect((await undo(staff, completed!.id)).notice.message).toMatch(/Only edits and deletes/)
  })

  test('a job has one entry when it did something, and none when it did not', async () => {
    for (let turn = 0; turn < 2; turn++)
      await (
        await admin.runner.start('billing', { startedBy: 'Scheduler' })
      ).finished
    expect(await log(staff)).toMatchObject([
      { kind: 'job', actor: 'Scheduler', summary: expect.stringMatching(/1 invoice/) },
    ])
  })

  test('a hidden field and an action’s answer stay out of the log', async () => {
    await remove(staff, 'Task', 1)
    expect(await allKept(t, ['history', 'history_changes'])).not.toContain('wasCompleted')
    const device = await staff.create('Device', { name: 'Door' })
    const { notice } = await staff.post(`Device/records/${device.id}/issueToken`)
    expect(await allKept(t)).not.toContain(notice.message.split(' ').at(-1))
  })
})

describe('the log', () => {
  test('is searched by title, value and staff member, with % as text', async () => {
    await staff.edit('Task', 2, { name: '50% "done"' })
    await staff.edit('Profile', 1, { location: 'Leeds' })
    const found = async (q: string) => (await log(staff, { q })).map(({ model }) => model)
    expect(await found('thread')).toEqual(['Task'])
    expect(await found('% "done"')).toEqual(['Task'])
    expect(await found(`LEEDS ${staff.email}`)).toEqual(['Profile'])
    expect(await found('before')).toEqual([])
    for (const query of [{ q: '\0' }, { kind: 'odd' }, { page: '0' }, { model: '\0' }]) {
      expect((await staff.get('/pages/history', query as never)).status).toBe(400)
    }
  })

  test('betrays nothing of a model that the reader may not see', async () => {
    await staff.edit('Task', 2, { project: 2 })
    const { notice } = await staff.edit('Profile', 1, {
      bio: 'Potter',
      projects: [{ name: 'Lathe' }],
    })
    const hidden = await staff.edit('Project', 1, { name: 'Frame' })
    const limited = await admin.signIn('editor', { Project: 'none' })
    const entries = await log(limited)
    expect(entries.map(({ model }) => model)).toEqual(['Profile', 'Task'])
    expect(JSON.stringify(entries)).not.toMatch(/Kiln|Loom|Lathe|Frame/)
    for (const q of ['Kiln', 'Lathe', 'Frame']) expect(await log(limited, { q })).toEqual([])
    expect((await undo(limited, hidden.notice.undo)).status).toBe(404)
    expect((await undo(limited, notice.undo)).status).toBe(403)
    expect((await undo(await admin.signIn('viewer'), notice.undo)).status).toBe(403)
  })
})

describe('undo of an edit', () => {
  test('reverts the record and its inline rows, once, also when asked twice at once', async () => {
    const before = await dump(t)
    const projects = [{ _id: 1, _delete: true }, { _id: 2, name: 'Loom' }, { name: 'Kiln' }]
    const { notice } = await staff.edit('Profile', 1, { bio: 'Potter', projects })
    const answers = await Promise.all([undo(staff, notice.undo), undo(staff, notice.undo)])
    expect(answers.map((answer) => answer.notice.message).sort()).toEqual([
      `Nothing was undone. ${staff.email} has already undone this.`,
      'The edit of “ada” was undone.',
    ])
    expect(await dump(t)).toEqual(before)
    expect(await log(staff)).toMatchObject([
      { kind: 'undo', canUndo: false },
      { canUndo: false, undone: { actor: staff.email } },
    ])
  })

  test('keeps later changes to other fields and links, and refuses when they conflict', async () => {
    const first = await staff.edit('Task', 1, { name: 'Weft', tags: [2] })
    await staff.edit('Task', 1, { priority: 5, tags: [2, 3] })
    const third = await staff.edit('Task', 1, { name: 'Woof' })
    expect((await undo(staff, first.notice.undo)).notice.message).toMatch(
      /“Name” of “Woof” has been changed since/,
    )
    await undo(staff, third.notice.undo)
    await undo(staff, first.notice.undo)
    expect((await staff.show('Task', 1)).params).toMatchObject({
      name: 'Warp',
      priority: 5,
      'tags.0': 1,
      'tags.1': 3,
    })
  })

  test('does not take away an added row that others now belong to', async () => {
    const { notice } = await staff.edit('Profile', 1, { projects: [{ name: 'Lathe' }] })
    await staff.create('Task', { project: 3, name: 'Turn' })
    expect((await undo(staff, notice.undo)).notice.message).toMatch(/now belong to “Lathe”/)
    expect(await t.rows(`SELECT FROM "Task" WHERE name = 'Turn'`)).toHaveLength(1)
  })

  test('minds locks, totals and billing’s rules', async () => {
    const line = await remove(staff, 'NoteLine', 1)
    await (await admin.signIn('editor')).post('Note/records/1/lock')
    expect((await undo(staff, line.notice.undo)).notice.message).toMatch(/is editing “Handover”/)

    const before = await dump(t)
    await undo(staff, (await staff.edit('BookRead', 1, { complete: true })).notice.undo)
    await undo(staff, (await remove(staff, 'BookRead', 1)).notice.undo)
    expect(await dump(t)).toEqual(before)

    const moved = await staff.edit('Membership', 1, { user: 2 })
    await staff.post('Membership/records/1/billNow')
    expect((await undo(staff, moved.notice.undo)).notice.message).toMatch(/^Nothing was undone/)
    expect((await staff.show('Membership', 1)).params.user).toBe(2)
  })

  test('ends after 30 days, when its data is removed', async () => {
    const { notice } = await remove(staff, 'Note', 1)
    await t.setClock(new Date(Date.now() + 31 * 86_400_000))
    staff = await admin.signIn()
    expect((await undo(staff, notice.undo)).notice.message).toMatch(/more than 30 days old/)
    await staff.edit('Task', 1, { priority: 1 })
    expect(await allKept(t, ['undo_steps'])).not.toContain('Handover')
  })
})

describe('a delete', () => {
  test('is previewed with counts and links, and changes nothing', async () => {
    const before = await dump(t)
    const { consequences, undo: terms, refusal } = await previewOf(staff, 'Project', 1)
    expect(consequences).toMatchObject([
      { model: 'Task', effect: 'delete', count: 3 },
      { model: 'Tag', effect: 'unlink', count: 2 },
    ])
    expect([terms, refusal]).toEqual([{ days: 30, losesSecrets: false }, undefined])
    const { link } = (await previewOf(staff, 'User', 1)).consequences.find(
      ({ model }) => model === 'Tag',
    )!
    expect(link).toEqual({ model: 'Tag', filters: { 'profile.user': '1' } })
    expect((await staff.list('Tag', { 'filters.profile.user': 1 })).meta.total).toBe(3)
    expect(await previewOf(staff, 'Plan', 1)).toMatchObject({
      consequences: [{ model: 'Membership', effect: 'block', count: 1 }],
      refusal: expect.stringMatching(/1 membership/),
    })
    const limited = await admin.signIn('editor', { Membership: 'none' })
    expect(JSON.stringify(await previewOf(limited, 'Plan', 1))).not.toMatch(/membership|ada/i)
    expect(await dump(t)).toEqual(before)
  })

  test('is undone with everything that went along, the trigger’s profile replaced by the old one', async () => {
    const before = await dump(t)
    const { notice } = await remove(staff, 'User', 1)
    expect((await log(staff))[0]!.changes[0]!.along).toContainEqual({
      model: 'Task',
      effect: 'delete',
      count: 3,
    })
    expect((await undo(staff, notice.undo)).notice.message).toBe('Restored “ada”.')
    expect(await dump(t)).toEqual(before)
  })

  test('stays deleted when its name is taken or its parent is gone', async () => {
    const user = await remove(staff, 'User', 2)
    await staff.create('User', { username: 'BO', email: 'other@example.org' })
    expect((await undo(staff, user.notice.undo)).notice.message).toMatch(
      /already has this username/,
    )
    const task = await remove(staff, 'Task', 3)
    const project = await remove(staff, 'Project', 2)
    expect((await undo(staff, task.notice.undo)).notice.message).toMatch(
      /project of “Glaze” has since been deleted/,
    )
    await undo(staff, project.notice.undo)
    await remove(staff, 'Tag', 2)
    expect((await undo(staff, task.notice.undo)).notice.message).toMatch(
      /^Restored “Glaze”. Links .* left out/,
    )
  })

  test('that is soft is undone too', async () => {
    const before = await dump(t)
    expect((await previewOf(staff, 'Book', 1)).consequences).toEqual([])
    await undo(staff, (await remove(staff, 'Book', 1)).notice.undo)
    expect(await dump(t)).toEqual(before)
  })

  test('of more than 10,000 rows says beforehand that it cannot be undone', async () => {
    await t.rows(
      `INSERT INTO "NoteLine" ("noteId", text) SELECT 1, n FROM generate_series(1, 10000) n`,
    )
    expect((await previewOf(staff, 'Note', 1)).undo).toEqual({
      obstacle: 'It involves more than 10,000 rows.',
    })
    expect((await remove(staff, 'Note', 1)).notice).toEqual({
      type: 'success',
      message: 'Deleted “Handover”.',
    })
  })
})
