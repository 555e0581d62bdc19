import type { Context } from '../context.js'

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
  /** Gives `undefined` when the message is no longer needed. Whatever it writes is rolled back. */
  render(context: Context, payload: Payload): Promise<Message | undefined> | Message | undefined
}

export function defineMail<Payload>(mail: Mail<Payload>): Mail<Payload> {
  return mail
}
