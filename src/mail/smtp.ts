import { isIP } from 'node:net'
import { hostname } from 'node:os'
import { unescape } from 'node:querystring'
import { domainToASCII } from 'node:url'
import { createTransport, type NodemailerError } from 'nodemailer'
import { isAddress, type Sender } from '../base/mail-address.js'
import type { Settings } from '../settings/settings.js'
import type { Rendered } from './render.js'

/** `permanent` and `passing` are about one message; `server` would stop any other too. */
export interface Failure {
  fault: 'permanent' | 'passing' | 'server'
  reason: string
  /** For a 5xx: the command and the codes, without the wording, which may name the recipient. */
  refusal?: string
}

export interface Smtp {
  /** Gives nothing when the server has accepted the message. */
  send(
    to: { recipient: string; messageId: string },
    message: Rendered,
  ): Promise<Failure | undefined>
  close(): void
}

// RFC 5321, 4.5.3.2, gives a server 5 minutes to greet, and 10 to confirm a message.
const GREETING_TIMEOUT_MS = 5 * 60_000
const SILENCE_TIMEOUT_MS = 10 * 60_000
// It includes the wait for the greeting.
const CONNECT_TIMEOUT_MS = GREETING_TIMEOUT_MS + 60_000
// Above the sum of all steps, against a server that trickles its answers.
const MESSAGE_TIMEOUT_MS = 40 * 60_000
const CLOSING = 421
const TOO_LARGE = 552
// Some servers ask for a sign-in or for TLS only once they are given a recipient.
const WANTS_SIGN_IN_OR_TLS = [530, 538]
const BEFORE_ANY_MESSAGE = ['CONNECT_TIMEOUT', 'GREETING_TIMEOUT', 'UPGRADE_TIMEOUT']
const LOOPBACK = /^(localhost|127(\.\d{1,3}){3}|\[::1\])$/i
const NO_TLS = /wrong version number|packet length too long/
const NO_STARTTLS = {
  inUrl:
    'The mail server cannot be used: it offers no STARTTLS. To send without TLS, the password too, write ?requireTLS=false at the end of SMTP_URL.',
  onPage:
    'The mail server cannot be used: it offers no STARTTLS. Choose another encryption under Settings.',
}
const NOT_TLS = {
  inUrl:
    'The mail server cannot be used: it does not begin with TLS on this port. Write smtp:// in SMTP_URL in place of smtps://.',
  onPage:
    'The mail server cannot be used: it does not begin with TLS on this port. Choose STARTTLS under Settings.',
}

/** It connects at the first message, and keeps the connection for the next. `patienceMs` shortens every wait. */
export function openSmtp(settings: Settings, patienceMs?: number): Smtp {
  const from = senderOf(settings)
  const transport = createTransport({
    url: settings.smtpUrl,
    name: ownName(settings, from),
    requireTLS: needsTls(settings),
    pool: true,
    maxConnections: 1,
    // Every further attempt goes through the outbox, where it is counted.
    maxRequeues: 0,
    connectionTimeout: patienceMs ?? CONNECT_TIMEOUT_MS,
    greetingTimeout: patienceMs ?? GREETING_TIMEOUT_MS,
    socketTimeout: patienceMs ?? SILENCE_TIMEOUT_MS,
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
          signal: AbortSignal.timeout(patienceMs ? 2 * patienceMs : MESSAGE_TIMEOUT_MS),
        })
        return undefined
      } catch (error) {
        const failure = await diagnose(error as NodemailerError, () => transport.verify())
        return { ...failure, reason: fitToShow(failure.reason, settings) }
      }
    },
    close: () => transport.close(),
  }
}

function senderOf({ mailFrom, publicUrl }: Settings): Sender {
  const address = `duebook@${publicUrl ? new URL(publicUrl).hostname : 'localhost'}`
  return mailFrom ?? { name: '', address: isAddress(address) ? address : 'duebook@localhost' }
}

/** For EHLO. Without a name with a dot nodemailer says `[127.0.0.1]`, which relays may refuse. */
function ownName({ publicUrl }: Settings, from: Sender): string | undefined {
  const host = publicUrl ? new URL(publicUrl).hostname : ''
  const names = [host, hostname(), domainToASCII(from.address.split('@')[1] ?? '')]
  const name = names.find((one) => one.includes('.') && !isIP(one))
  return name ?? (isIP(host) ? `[${host}]` : undefined)
}

/** A password needs it. The address's own `requireTLS=false` goes before this. */
function needsTls({ smtpUrl = '' }: Settings): boolean {
  const { password, hostname: host, searchParams } = new URL(smtpUrl)
  return password !== '' && !LOOPBACK.test(host) && searchParams.get('ignoreTLS') !== 'true'
}

async function diagnose(error: NodemailerError, verify: () => Promise<unknown>): Promise<Failure> {
  const { code, command, response, responseCode = 0, permanent, timeoutType = '' } = error
  // Asking again would be a second failed sign-in, and servers ban for those.
  if (code === 'EAUTH' || WANTS_SIGN_IN_OR_TLS.includes(responseCode)) return unusable(error)
  if (responseCode === CLOSING || BEFORE_ANY_MESSAGE.includes(timeoutType)) return unusable(error)
  if (response && (command === 'RCPT TO' || command === 'DATA' || responseCode === TOO_LARGE)) {
    const status = /^\d{3}[ -](\d\.\d+\.\d+)/.exec(response)?.[1] ?? ''
    const refusal = `${command} ${responseCode} ${status}`
    return permanent
      ? { fault: 'permanent', reason: `The mail server refused it: ${response}`, refusal }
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

function unusable({ message, command, response }: NodemailerError): Failure {
  if (command === 'STARTTLS' && response?.startsWith('5')) {
    return { fault: 'server', reason: NO_STARTTLS.inUrl }
  }
  const reason = NO_TLS.test(message) ? NOT_TLS.inUrl : `The mail server cannot be used: ${message}`
  return { fault: 'server', reason }
}

/** Advice names the place where the server is set. A server may repeat a password that it refuses. */
function fitToShow(reason: string, { smtpUrl = '', inForce }: Settings): string {
  const advice = [NO_STARTTLS, NOT_TLS].find(({ inUrl }) => inUrl === reason)
  if (advice) return inForce?.names.includes('smtpUrl') ? advice.onPage : reason
  const url = new URL(smtpUrl)
  const [username, password] = [unescape(url.username), unescape(url.password)]
  if (password === '') return reason
  const encoded = [`\0${username}\0${password}`, password].map((text) =>
    Buffer.from(text).toString('base64'),
  )
  return [...encoded, password].reduce((text, secret) => text.replaceAll(secret, '•••'), reason)
}
