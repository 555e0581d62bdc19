import { once } from 'node:events'
import type { AddressInfo } from 'node:net'
import { SMTPServer, type SMTPServerOptions } from 'smtp-server'
import { onTestFinished } from 'vitest'

export const reply = (responseCode: number, text: string) =>
  Object.assign(new Error(text), { responseCode })

/** A server without TLS, for one test. It takes the password `right`, or none. */
export async function startSmtp(options: SMTPServerOptions = {}) {
  const signIns: string[] = []
  const server = new SMTPServer({
    disabledCommands: ['STARTTLS'],
    allowInsecureAuth: true,
    authOptional: true,
    disableReverseLookup: true,
    closeTimeout: 100,
    onAuth({ username, password = '' }, _session, done) {
      signIns.push(password)
      done(password === 'right' ? null : new Error('Wrong password'), { user: username })
    },
    onData: (stream, _session, done) => stream.resume().on('end', done),
    ...options,
  }).on('error', () => undefined)
  const listening = server.listen(0, '127.0.0.1')
  await once(listening, 'listening')
  onTestFinished(() => new Promise<void>((resolve) => server.close(resolve)))
  const { port } = listening.address() as AddressInfo
  return { host: `127.0.0.1:${port}`, port, signIns }
}
