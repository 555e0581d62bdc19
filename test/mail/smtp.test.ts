import { once } from 'node:events'
import { Socket, type AddressInfo } from 'node:net'
import { SMTPServer, type SMTPServerOptions } from 'smtp-server'
import { expect, onTestFinished, test, vi } from 'vitest'
import { openSmtp } from '../../src/mail/smtp.js'
import { readSettings } from '../../src/settings/read-settings.js'
import { startSmtp } from './own-smtp.js'

// As in a container.
vi.mock('node:os', async (original) => ({ ...(await original()), hostname: () => '3f2a9c' }))

const PASSWORD = 'p#s/w@rd%'
const SIGNED = `office%40example.org:${encodeURIComponent(PASSWORD)}@HOST`
// The test server's own certificate is self-signed.
const TRUSTING = '?tls.rejectUnauthorized=false'

/** Sends two messages, or stops at the first failure. */
async function send(url: string, options: SMTPServerOptions = {}) {
  const signIns: { username?: string; secure: boolean }[] = []
  const server = new SMTPServer({
    disableReverseLookup: true,
    closeTimeout: 100,
    onAuth({ username, password }, { secure }, done) {
      signIns.push({ username, secure })
      done(password === PASSWORD ? null : new Error('Wrong password'), { user: username })
    },
    onData: (stream, _session, done) => stream.resume().on('end', done),
    ...options,
  }).on('error', () => undefined)
  const listening = server.listen(0, '127.0.0.1')
  await once(listening, 'listening')
  const host = `127.0.0.1:${(listening.address() as AddressInfo).port}`
  const smtp = openSmtp(readSettings({ SMTP_URL: url.replace('HOST', host) }))
  onTestFinished(() => new Promise<void>((resolve) => (smtp.close(), server.close(resolve))))
  const one = (messageId: string) =>
    smtp.send(
      { recipient: 'ada@example.org', messageId },
      { subject: 'Hello', text: 'Some text.', attachments: [] },
    )
  return { failure: (await one('first')) ?? (await one('second')), signIns }
}

test.each([
  ['smtp', {}],
  ['smtps', { secure: true }],
])('%s signs in once, under TLS', async (scheme, options) => {
  expect(await send(`${scheme}://${SIGNED}${TRUSTING}`, options)).toEqual({
    failure: undefined,
    signIns: [{ username: 'office@example.org', secure: true }],
  })
})

const refusingRecipients = (responseCode: number): SMTPServerOptions => ({
  authOptional: true,
  onRcptTo: (_to, _session, done) => done(Object.assign(new Error('Not yet'), { responseCode })),
})

test.each([
  ['an unknown certificate', `smtp://${SIGNED}`, {}, /certificate/, 0],
  ['a wrong password', `smtp://office:hunter2@HOST${TRUSTING}`, {}, /535 Wrong password$/, 1],
  ['smtps on a plain port', `smtps://${SIGNED}`, {}, /Write smtp:\/\/ in SMTP_URL/, 0],
  ['no TLS', `smtp://${SIGNED}?requireTLS=true`, { disabledCommands: ['STARTTLS'] }, /STARTTLS/, 0],
  ['a late call for a sign-in', `smtp://HOST${TRUSTING}`, refusingRecipients(530), /530/, 0],
  ['a late call for TLS', `smtp://HOST${TRUSTING}`, refusingRecipients(538), /538/, 0],
])('%s is the fault of the server, not of the message', async (_, url, options, words, count) => {
  const { failure, signIns } = await send(url, options)
  expect(failure).toEqual({ fault: 'server', reason: expect.stringMatching(words) })
  expect(signIns).toHaveLength(count)
})

test.each([
  ['SMTP_URL', 'smtp'],
  ['DATABASE_URL', 'postgresql'],
])('a password that breaks %s is explained', (name, scheme) => {
  expect(() => readSettings({ [name]: `${scheme}://me:${PASSWORD}@host` })).toThrow(
    'percent-encoded',
  )
})

async function sendWith(env: Record<string, string>) {
  const smtp = openSmtp(readSettings(env))
  const message = { subject: 'Hello', text: 'Some text.', attachments: [] }
  return smtp.send({ recipient: 'ada@example.org', messageId: 'one' }, message).finally(smtp.close)
}

test.each([
  [{ DUEBOOK_URL: 'https://club.example.org:8443' }, 'club.example.org'],
  [{ DUEBOOK_URL: 'http://localhost', DUEBOOK_MAIL_FROM: 'a@example.org' }, 'example.org'],
  [{ DUEBOOK_URL: 'http://192.0.2.1' }, '[192.0.2.1]'],
])('with %o it greets as %s', async (env, name) => {
  let greeting
  const { host } = await startSmtp({
    onMailFrom: (_from, session, done) => ((greeting = session.hostNameAppearsAs), done()),
  })
  await sendWith({ ...env, SMTP_URL: `smtp://${host}` })
  expect(greeting).toBe(name)
})

// 0.0.0.0 reaches the test's own server, without being a name for loopback.
test.each([
  ['0.0.0.0', '', false],
  ['0.0.0.0', '?opportunisticTLS=true', false],
  ['0.0.0.0', '?requireTLS=false', true],
  ['0.0.0.0', '?ignoreTLS=true', true],
  ['127.0.0.1', '', true],
  ['localhost', '', true],
])('without TLS, the password goes to %s%s: %s', async (name, query, goes) => {
  const { port, signIns } = await startSmtp()
  const failure = await sendWith({ SMTP_URL: `smtp://me:right@${name}:${port}${query}` })
  const refusal = { fault: 'server', reason: expect.stringContaining('?requireTLS=false') }
  expect([failure, signIns]).toEqual(goes ? [undefined, ['right']] : [refusal, []])
})

test('a server may take five minutes to greet, and ten to confirm', async () => {
  const silences = vi.spyOn(Socket.prototype, 'setTimeout')
  const deadlines = vi.spyOn(AbortSignal, 'timeout')
  const { host, port } = await startSmtp({
    onConnect: (_session, done) => (vi.advanceTimersByTime(299_000), vi.useRealTimers(), done()),
    socketTimeout: 3_600_000,
  })
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'], shouldAdvanceTime: true })
  onTestFinished(() => void (vi.useRealTimers(), vi.restoreAllMocks()))
  let silence = 0
  silences.mockImplementation(function (this: Socket, milliseconds) {
    if (this.remotePort === port) silence ||= milliseconds
    return this
  })
  expect(await sendWith({ SMTP_URL: `smtp://${host}` })).toBeUndefined()
  expect(silence).toBeGreaterThanOrEqual(600_000)
  expect(deadlines.mock.calls[0][0]).toBeGreaterThan(900_000)
})
