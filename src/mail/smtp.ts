import { createTransport, type NodemailerError } from 'nodemailer'
import type { Settings } from '../settings.js'
import { isAddress, type Sender } from './address.js'
import type { Rendered } from './render.js'

/** `permanent` and `passing` are about one message; `server` would stop any other too. */
export interface Failure {
  fault: 'permanent' | 'passing' | 'server'
  reason: string
}

export interface Smtp {
  /** Gives nothing when the server has accepted the message. */
  send(
    to: { recipient: string; messageId: string },
    message: Rendered,
  ): Promise<Failure | undefined>
  close(): void
}

const CONNECT_TIMEOUT_MS = 15_000
const SILENCE_TIMEOUT_MS = 60_000
const MESSAGE_TIMEOUT_MS = 300_000
const TOO_LARGE = 552
// Some servers ask for a sign-in or for TLS only once they are given a recipient.
const WANTS_SIGN_IN_OR_TLS = [530, 538]
const NO_TLS = /wrong version number|packet length too long/

/** It connects at the first message, and keeps the connection for the next. */
export function openSmtp(settings: Settings): Smtp {
  const from = senderOf(settings)
  const transport = createTransport({
    url: settings.smtpUrl,
    pool: true,
    maxConnections: 1,
    // Every further attempt goes through the outbox, where it is counted.
    maxRequeues: 0,
    connectionTimeout: CONNECT_TIMEOUT_MS,
    greetingTimeout: CONNECT_TIMEOUT_MS,
    socketTimeout: SILENCE_TIMEOUT_MS,
    disableFileAccess: true,
    disableUrlAccess: true,
  })
  return {
    async send({ recipient, messageId }, message) {
      if (!isAddress(recipient)) {
        return { fault: 'permanent', reason: 'The recipient is not a valid email address.' }
      }
      try {
        await transport.sendMail({
          ...message,
          from,
          to: { name: '', address: recipient },
          messageId: `<${messageId}@${from.address.split('@')[1]}>`,
          headers: { 'Auto-Submitted': 'auto-generated' },
          signal: AbortSignal.timeout(MESSAGE_TIMEOUT_MS),
        })
        return undefined
      } catch (error) {
        return diagnose(error as NodemailerError, () => transport.verify())
      }
    },
    close: () => transport.close(),
  }
}

function senderOf({ mailFrom, publicUrl }: Settings): Sender {
  const address = `duebook@${publicUrl ? new URL(publicUrl).hostname : 'localhost'}`
  return mailFrom ?? { name: '', address: isAddress(address) ? address : 'duebook@localhost' }
}

async function diagnose(error: NodemailerError, verify: () => Promise<unknown>): Promise<Failure> {
  const { code, command, response, responseCode = 0, permanent } = error
  // Asking again would be a second failed sign-in, and servers ban for those.
  if (code === 'EAUTH' || WANTS_SIGN_IN_OR_TLS.includes(responseCode)) return unusable(error)
  if (response && (command === 'RCPT TO' || command === 'DATA' || responseCode === TOO_LARGE)) {
    return permanent
      ? { fault: 'permanent', reason: `The mail server refused it: ${response}` }
      : { fault: 'passing', reason: `The mail server deferred it: ${response}` }
  }
  if (response && command === 'MAIL FROM') {
    return { fault: 'server', reason: `The mail server does not accept the sender: ${response}` }
  }
  // A broken connection is this message's own fault only if a new one works.
  return verify().then(
    () => ({
      fault: 'passing',
      reason: 'The connection broke before the mail server confirmed it.',
    }),
    unusable,
  )
}

function unusable({ message }: Error): Failure {
  const reason = NO_TLS.test(message)
    ? 'The mail server cannot be used: it does not begin with TLS on this port. Write smtp:// in SMTP_URL in place of smtps://.'
    : `The mail server cannot be used: ${message}`
  return { fault: 'server', reason }
}
