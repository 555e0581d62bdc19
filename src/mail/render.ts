import { sql } from '../database/sql.js'
import type { Catalog } from '../schema/catalog/model.js'
import type { Context } from '../schema/declarations/context.js'
import type { Attachment, Mail, Message } from '../schema/declarations/define-mail.js'
import { plainMail } from './queue.js'

export interface Queued {
  kind: string
  payload: unknown
}

export interface Rendered extends Message {
  attachments: (Attachment & { content: Buffer | string })[]
}

const LONGEST_HEADER = 250

/** With `skipContent` the attachments have their names only. */
export async function renderMessage(
  context: Context,
  { kind, payload }: Queued,
  { skipContent = false } = {},
): Promise<Rendered | undefined> {
  const mail = mailOfKind(context.catalog, kind)
  if (!mail) throw new Error(`No mail of the kind "${kind}" is declared.`)
  return context.db.transaction(async (db) => {
    await db.execute(sql`SAVEPOINT rendering`)
    // Without `staff`, so that the reader sees what the recipient will get.
    const message = await mail.render({ ...context, db, staff: undefined }, payload)
    const rendered = message && (await complete(message, skipContent))
    if (!mail.isSecret) await db.execute(sql`ROLLBACK TO rendering`)
    return rendered
  })
}

export function mailOfKind({ mails }: Catalog, kind: string): Mail | undefined {
  return [...mails, plainMail].find((mail) => mail.kind === kind)
}

async function complete(message: Message, skipContent: boolean): Promise<Rendered> {
  const attachments: Rendered['attachments'] = []
  for (const { filename, contentType, content } of message.attachments ?? []) {
    attachments.push({
      filename: oneLine(filename).replace(/[/\\]/g, '-'),
      contentType: contentType && oneLine(contentType),
      content: skipContent ? '' : typeof content === 'function' ? await content() : content,
    })
  }
  return { subject: oneLine(message.subject), text: message.text.replaceAll('\0', ''), attachments }
}

export function oneLine(text: string, longest = LONGEST_HEADER): string {
  const letters = [...text.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ').trim()]
  return letters.length > longest ? `${letters.slice(0, longest - 1).join('')}…` : letters.join('')
}
