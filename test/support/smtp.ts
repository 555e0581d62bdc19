import { once } from 'node:events'
import type { AddressInfo } from 'node:net'
import { simpleParser, type ParsedMail } from 'mailparser'
import { SMTPServer } from 'smtp-server'
import { afterAll, beforeAll, beforeEach } from 'vitest'

/** `drop` cuts the connection and loses the message; `keep and drop` cuts it before confirming. */
export type Treatment = 'refuse' | 'defer' | 'refuse content' | 'drop' | 'keep and drop'

export interface SmtpInUse {
  /** For `SMTP_URL`. It is set in a hook. */
  url: string
  received: { recipients: string[]; mail: ParsedMail }[]
  /** By recipient. Anyone else's mail is accepted. */
  treatments: Map<string, Treatment>
  /** What the server turns down, whoever the mail is for. */
  refuses?: 'connections' | 'sender'
  /** Awaited after a message is kept and before it is confirmed. */
  beforeConfirming?: () => Promise<unknown>
}

/** A real SMTP server on loopback, which forgets everything before each test. */
export function useSmtp(): SmtpInUse {
  const smtp: SmtpInUse = { url: '', received: [], treatments: new Map() }
  const reply = (responseCode: number, text: string) =>
    Object.assign(new Error(text), { responseCode })
  const server = new SMTPServer({
    disabledCommands: ['AUTH', 'STARTTLS'],
    disableReverseLookup: true,
    closeTimeout: 100,
    onConnect: (_session, done) =>
      done(smtp.refuses === 'connections' ? reply(421, 'Closed for maintenance') : null),
    onMailFrom: (_from, _session, done) =>
      done(smtp.refuses === 'sender' ? reply(550, 'Unknown sender') : null),
    onRcptTo({ address }, _session, done) {
      const treatment = smtp.treatments.get(address)
      if (treatment === 'refuse') return done(reply(550, 'No such mailbox'))
      done(treatment === 'defer' ? reply(451, 'Try again later') : null)
    },
    async onData(stream, session, done) {
      const recipients = session.envelope.rcptTo.map(({ address }) => address)
      const mail = await simpleParser(stream).catch(() => undefined)
      if (!mail) return done(reply(451, 'The message broke off'))
      const treatment = smtp.treatments.get(recipients[0]!)
      if (treatment === 'refuse content') return done(reply(554, 'Looks like spam'))
      if (treatment !== 'drop') smtp.received.push({ recipients, mail })
      if (treatment === 'drop' || treatment === 'keep and drop') {
        return [...server.connections].find(({ id }) => id === session.id)?.close()
      }
      await smtp.beforeConfirming?.()
      done()
    },
  })
  // A client that is killed resets its connection.
  server.on('error', () => undefined)

  beforeAll(async () => {
    const listening = server.listen(0, '127.0.0.1')
    await once(listening, 'listening')
    smtp.url = `smtp://127.0.0.1:${(listening.address() as AddressInfo).port}`
  })
  beforeEach(() => {
    Object.assign(smtp, {
      received: [],
      treatments: new Map(),
      refuses: undefined,
      beforeConfirming: undefined,
    })
  })
  afterAll(() => new Promise<void>((resolve) => server.close(() => resolve())))
  return smtp
}
