import { randomUUID } from 'node:crypto'
import { counted, defineModel, queueMail, queuePlainMail, Refusal, sql } from '../../index.js'
import type { ActionContext, Context, RecordActionContext, Report, Sql } from '../../index.js'
import { checkPlaceholders, inBraces } from '../speech/placeholders.js'
import { circularFor, keyOf, PLACEHOLDERS } from './mail.js'

export { circularMail } from './mail.js'

const NO_SERVER = 'No mail server is set, so mail waits in the outbox.'
const STANDINGS = {
  due: 'Will get it',
  noAddress: 'Have no email address',
  optedOut: 'Want no circulars',
  sent: 'Have had it already',
}
type Standing = keyof typeof STANDINGS

const circular = defineModel('Circular', {
  title: 'subject',
  list: ['subject', 'recipients'],
  sort: { by: 'id', direction: 'desc' },
  fields: {
    text: {
      widget: 'textarea',
      help: `These are filled in for each member: ${inBraces(PLACEHOLDERS)}.`,
    },
  },
  computed: {
    recipients: {
      type: 'integer',
      sql: ({ row }) => sql`SELECT count(*)::int FROM duebook.outbox
        WHERE key > 'circular:' || ${row.id} || ':' AND key < 'circular:' || ${row.id} || ';'`,
    },
  },
  beforeSave: ({ changes }) => checkPlaceholders(changes, ['subject', 'text'], PLACEHOLDERS),
  actions: {
    send: {
      on: 'record',
      label: 'Send to members',
      help: 'For any other choice, filter the list of members, select them, and choose “Send circular”.',
      reads: ['User', 'Membership', 'Organisation'],
      bulk: false,
      inputs: {
        to: {
          type: 'enum',
          initial: 'current',
          choices: [
            { value: 'current', label: 'Those whose membership has not ended' },
            { value: 'all', label: 'All members' },
          ],
        },
      },
      preview: (context) => preview(context, Number(context.id), audience(context)),
      run: (context) => send(context, Number(context.id), audience(context)),
    },
    sendTest: {
      on: 'record',
      label: 'Send me a test',
      help: 'Mails it to you alone, filled in for the first member.',
      reads: ['User', 'Organisation'],
      bulk: false,
      run: sendTest,
    },
  },
})

const user = defineModel('User', {
  actions: {
    sendCircular: {
      on: 'record',
      label: 'Send circular',
      help: 'Each member gets a message of their own, once.',
      reads: ['Organisation'],
      writes: ['Circular'],
      inputs: {
        circular: {
          type: 'reference',
          target: 'Circular',
          help: 'Write it under “Circulars” first.',
        },
      },
      when: ({ email, wantsCirculars }) => !!email && wantsCirculars === true,
      preview: async (context) => preview(context, await chosenCircular(context), only(context)),
      previewAll: async (context) =>
        preview(context, await chosenCircular(context), context.chosen),
      run: async (context) => send(context, await chosenCircular(context), only(context)),
    },
  },
})

export const circulars = [circular, user]

function only({ id }: RecordActionContext): Sql {
  return sql`(SELECT * FROM "User" WHERE id = ${id})`
}

function audience({ input, today }: ActionContext): Sql {
  return sql`(SELECT * FROM "User" u WHERE username <> 'erased-' || id AND (${input.to === 'all'} OR EXISTS (
    SELECT FROM "Membership" WHERE "userId" = u.id AND coalesce("endsOn", 'infinity') > ${today})))`
}

async function chosenCircular({ db, input }: ActionContext): Promise<number> {
  const [found] = await db.query<{ id: number }>(
    sql`SELECT id FROM "Circular" WHERE id::text = ${String(input.circular)}`,
  )
  if (found) return found.id
  throw Refusal.ofFields({ circular: 'There is no such circular.' })
}

function standings(
  { db }: Context,
  circularId: number,
  members: Sql,
): Promise<{ standing: Standing; count: number; first: number }[]> {
  return db.query(sql`
    SELECT CASE WHEN coalesce(trim(email), '') = '' THEN 'noAddress' WHEN NOT "wantsCirculars" THEN 'optedOut'
        WHEN EXISTS (SELECT FROM duebook.outbox WHERE key = ${keyOf(circularId, sql`u.id`)}) THEN 'sent'
        ELSE 'due' END AS standing, count(*)::int, min(id) AS first
    FROM ${members} u GROUP BY 1 ORDER BY 1`)
}

async function preview(context: Context, circularId: number, members: Sql): Promise<Report> {
  const groups = await standings(context, circularId, members)
  const due = groups.find(({ standing }) => standing === 'due')
  const first = due && (await circularFor(context, { circularId, userId: due.first }))
  return {
    summary: due ? `${counted(due.count, 'member')} will get it.` : 'Nobody will get it.',
    table: {
      columns: ['Who', 'Members'],
      hasRowHeadings: true,
      rows: groups.map(({ standing, count }) => [STANDINGS[standing], count]),
    },
    sample: first && `${first.subject}\n\n${first.text}`,
    warnings: due && !context.settings.smtpUrl ? [NO_SERVER] : [],
  }
}

async function send(context: Context, circularId: number, members: Sql): Promise<string> {
  const queued = await queueMail(
    context,
    sql`SELECT ${keyOf(circularId, sql`u.id`)} AS key, 'circular' AS kind, email AS recipient,
      jsonb_build_object('circularId', c.id, 'userId', u.id, 'subject', c.subject) AS payload
    FROM ${members} u, "Circular" c WHERE c.id = ${circularId} AND u."wantsCirculars" ORDER BY u.id`,
  )
  if (queued === 0) return 'Nobody is left who should get it.'
  return context.settings.smtpUrl
    ? `${counted(queued, 'message')} will go with the next mail run.`
    : NO_SERVER
}

async function sendTest(context: RecordActionContext): Promise<string> {
  const { db, id, staff, settings } = context
  const [member] = await db.query<{ id: number }>(
    sql`SELECT id FROM "User" ORDER BY email IS NULL, id LIMIT 1`,
  )
  const message = member && (await circularFor(context, { circularId: id, userId: member.id }))
  if (!message || !staff) throw new Refusal('Add a member first, for whom it can be filled in.')
  const subject = `Test: ${message.subject}`
  const key = `circular-test:${randomUUID()}`
  await queuePlainMail(context, { key, recipient: staff.email, subject, text: message.text })
  return settings.smtpUrl ? `A test is on its way to ${staff.email}.` : NO_SERVER
}
