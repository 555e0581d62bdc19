import { expect, test } from 'vitest'
import { clientAddress } from '../../src/http/client-address.js'

test.each([
  ['10.0.0.1', '192.0.2.7:51234', '192.0.2.7'],
  ['10.0.0.1', '198.51.100.1, [2001:db8::7]:443', '2001:db8::7'],
  ['10.0.0.1', '[2001:db8::7]', '2001:db8::7'],
  ['10.0.0.1', '2001:db8::7:443', '2001:db8::7:443'],
  ['10.0.0.1', '2001:db8::7:51234', '2001:db8::7'],
  ['10.0.0.1', '[::ffff:192.0.2.7]:80', '192.0.2.7'],
  ['100.64.0.1', '192.0.2.7', '192.0.2.7'],
  ['::ffff:100.127.255.1', '192.0.2.7', '192.0.2.7'],
  ['100.128.0.1', '192.0.2.7', '100.128.0.1'],
  ['10.0.0.1', 'unknown:80', '10.0.0.1'],
])('the peer %s that forwards for %s stands for %s', (ip, header, client) => {
  const request = { ip, socket: { remoteAddress: ip }, get: () => header }
  expect(clientAddress(request as never, { publicUrl: 'https://club.example' } as never)).toBe(
    client,
  )
})
