import { beforeEach, expect, it } from 'vitest'
import { setPassword } from '../../src/staff/account-changes.js'
import { accountByEmail } from '../../src/staff/accounts.js'
import { throttled } from '../../src/staff/throttle.js'
import { useDatabase } from '../support/database.js'
import { addAccount, password, useGates, type Gate } from '../support/gate.js'

const t = useDatabase({ emptyBeforeEach: true, settings: { publicUrl: 'https://club.example' } })
const serve = useGates()
let gate: Gate

const from = (address: string) => gate.visitor({ 'x-forwarded-for': address })
const times = <Result>(length: number, work: (index: number) => Promise<Result>) =>
  Promise.all(Array.from({ length }, (_, index) => work(index)))
const fail = (account: string, address: string) =>
  throttled(t.context, { purpose: 'staff sign-in', account, address }, async () => false)

beforeEach(async () => {
  await t.setClock('2030-01-01T10:00Z')
  await addAccount(t.context, 'ada', 'admin')
  gate = await serve(t.context)
})

it('allows ten wrong passwords from one address in a quarter of an hour', async () => {
  const answers = await times(14, () => from('192.0.2.1').signIn('ada', { password: 'wrong' }))
  expect(answers.filter(({ status }) => status === 401)).toHaveLength(10)
  const { status, headers, json } = await from('192.0.2.1').signIn('ada')
  expect([status, headers.get('retry-after')]).toEqual([429, '900'])
  expect(json.error).toBe('Too many attempts. Try again in 15 minutes.')
  expect((await from('192.0.2.2').signIn('ada')).status).toBe(302)
  await t.setClock('2030-01-01T10:15Z')
  expect((await from('192.0.2.1').signIn('ada')).status).toBe(302)
})

it('does not count right passwords, however many come at once', async () => {
  const answers = await times(14, () => from('192.0.2.1').signIn('ada'))
  expect(new Set(answers.map(({ status }) => status))).toEqual(new Set([302]))
})

it('limits guesses at one account from everywhere, yet lets its owner in', async () => {
  await from('192.0.2.200').signIn('ada')
  await times(50, (index) => fail('ada@example.org', `192.0.2.${index}`))
  expect((await from('192.0.2.201').signIn('ada')).status).toBe(429)
  expect((await from('192.0.2.200').signIn('ada')).status).toBe(302)
  await setPassword(t.context, await accountByEmail(t.context, 'ada@example.org'), { password })
  expect((await from('192.0.2.201').signIn('ada')).status).toBe(302)
})

it('limits one address across accounts, whatever it says it forwards', async () => {
  await times(100, (index) => fail(`guess${index}@example.org`, '192.0.2.1'))
  expect((await from('198.51.100.7, 192.0.2.1').signIn('ada')).status).toBe(429)
})

it('counts an IPv6 network as one address', async () => {
  await times(10, (index) => from(`2001:db8::${index}`).signIn('nobody'))
  expect((await from('2001:db8::ffff').signIn('nobody')).status).toBe(429)
})

it('ignores X-Forwarded-For when there is no public address', async () => {
  gate = await serve({ ...t.context, settings: { ...t.context.settings, publicUrl: undefined } })
  await times(10, (index) => from(`192.0.2.${index}`).signIn('nobody'))
  expect((await from('192.0.2.99').signIn('nobody')).status).toBe(429)
})
