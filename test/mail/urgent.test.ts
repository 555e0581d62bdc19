import { expect, test } from 'vitest'
import { createRunner } from '../../jobs/scheduler/runner.js'
import { startDueRuns } from '../../jobs/scheduler/scheduler.js'
import { defineMail, plainMail } from '../../src/index.js'
import { useOutbox } from './outbox.js'

const { t, smtp, context, queue, queueText } = useOutbox()
const link = defineMail({
  kind: 'link',
  isUrgent: true,
  render: () => ({ subject: 'Link', text: '' }),
})

test('urgent mail wakes the job between slots, goes first, and does not wake it for ever', async () => {
  const own = {
    ...context(),
    db: t.db,
    catalog: { ...t.context.catalog, jobs: [], mails: [plainMail, link] },
  }
  const runner = createRunner(own)
  const tick = async () =>
    (await Promise.all((await startDueRuns(runner, own)).map((run) => run.finished))).length
  await t.setClock('2026-03-01T12:00:10Z')
  await tick()
  await queueText('first@example.org', 'Invoice')
  expect(await tick()).toBe(0)
  await queue('link', {})
  expect(await tick()).toBe(1)
  expect(smtp.received.map(({ mail }) => mail.subject)).toEqual(['Link', 'Invoice'])

  smtp.refuses = 'connections'
  await queue('link', {})
  await queue('link', {})
  expect([await tick(), await tick(), await tick()]).toEqual([1, 0, 0])
  await runner.stop()
})
