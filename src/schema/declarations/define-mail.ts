import type { Context } from './context.js'

export interface Attachment {
  filename: string
  contentType?: string
  /** A function is called only for sending, so that reading the message in the outbox is quick. */
  content: Buffer | string | (() => Promise<Buffer | string>)
}

export interface Message {
  subject: string
  text: string
  attachments?: Attachment[]
}

export interface Mail<Payload = unknown> {
  kind: string
  label?: string
  /** Staff see and change these messages only as far as they may this model. */
  model?: string
  /** Staff cannot read such a message, no copy is kept, and sending wipes its payload. */
  isSecret?: boolean
  /** Someone is waiting for it: it wakes the mail job, and goes ahead of other mail. */
  isUrgent?: boolean
  /**
   * Gives `undefined` when the message is no longer needed. Whatever it writes is rolled back, unless
   * the mail is secret: that is rendered only for sending, so it can make its token here.
   */
  render(context: Context, payload: Payload): Promise<Message | undefined> | Message | undefined
}

export function defineMail<Payload>(mail: Mail<Payload>): Mail<Payload> {
  return mail
}
