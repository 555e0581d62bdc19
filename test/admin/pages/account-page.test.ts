import { TOTP } from 'otpauth'
import { beforeEach, describe, expect, it } from 'vitest'
import { useDatabase } from '../../support/database.js'
import { addAccount, password, signedIn, useGates, type Gate } from '../../support/gate.js'

const PAGE = '/api/pages/account'
const START = Date.parse('2030-01-01T10:00Z')
const t = useDatabase({ emptyBeforeEach: true })
const serve = useGates()
let gate: Gate
let ada: Awaited<ReturnType<typeof signedIn>>

const order = (command: string, rest = {}) =>
  ada.post(PAGE, { command, currentPassword: password, ...rest })

beforeEach(async () => {
  await t.setClock(new Date(START))
  await addAccount(t.context, 'ada', 'viewer')
  gate = await serve(t.context)
  ada = await signedIn(gate, 'ada')
})

it('changes the password, given the current one, and keeps only this session', async () => {
  const other = await signedIn(gate, 'ada')
  const wrong = await order('changePassword', { currentPassword: 'no', password: 'another one' })
  expect(wrong.json.record.errors).toHaveProperty('currentPassword')
  await order('changePassword', { password: 'another one' })
  expect([await ada.isSignedIn(), await other.isSignedIn()]).toEqual([true, false])
  expect((await other.signIn('ada')).status).toBe(401)
  expect((await other.signIn('ada', { password: 'another one' })).status).toBe(302)
})

it('throttles guesses at the current password', async () => {
  for (let tries = 0; tries < 10; tries++) await order('startTwoStep', { currentPassword: 'no' })
  expect((await order('startTwoStep')).status).toBe(429)
})

it('lists and ends one’s own sessions, without showing their ids', async () => {
  await addAccount(t.context, 'bo')
  const bo = await signedIn(gate, 'bo')
  const phone = await signedIn(gate, 'ada', { 'user-agent': 'Phone' })
  await t.setClock('2030-01-01T11:00Z')
  const { json, text } = await ada.send(PAGE)
  expect(json.sessions).toMatchObject([
    { isCurrent: true, seenAt: '2030-01-01T11:00:00+00:00' },
    { isCurrent: false, userAgent: 'Phone', address: '127.0.0.1' },
  ])
  for (const { sid } of await t.rows('SELECT sid FROM duebook.staff_sessions')) {
    expect(text).not.toContain(sid)
  }
  const { handle } = json.sessions[1]
  expect((await bo.post(PAGE, { command: 'endSession', handle })).status).toBe(404)
  await order('endSession', { handle })
  expect(await phone.isSignedIn()).toBe(false)
  await phone.signIn('ada')
  await order('endOtherSessions')
  const states = await Promise.all([ada, phone, bo].map((person) => person.isSignedIn()))
  expect(states).toEqual([true, false, true])
})

describe('two-step sign-in', () => {
  let secret: string
  let recoveryCodes: string[]
  const codeAt = (seconds: number) =>
    new TOTP({ secret }).generate({ timestamp: START + seconds * 1000 })
  const statusWith = async (code: string) => (await gate.visitor().signIn('ada', { code })).status

  beforeEach(async () => {
    secret = (await order('startTwoStep')).json.enrolment.secret
    expect((await order('confirmTwoStep', { code: codeAt(600) })).status).toBe(400)
    expect((await gate.visitor().signIn('ada')).status).toBe(302)
    recoveryCodes = (await order('confirmTwoStep', { code: codeAt(0) })).json.recoveryCodes
  })

  it('asks for a code after the password, and admits nobody before it', async () => {
    const person = gate.visitor()
    const next = '/admin/pages/jobs'
    expect((await person.signIn('ada', { next })).json).toMatchObject({ asksForCode: true, next })
    expect(await person.isSignedIn()).toBe(false)
    const wrong = await person.form('/login', { code: codeAt(90) })
    expect([wrong.status, wrong.json.asksForCode]).toEqual([401, true])
    const right = await person.form('/login', { code: codeAt(30), next })
    expect(right.headers.get('location')).toBe(next)
    expect(await person.isSignedIn()).toBe(true)
  })

  it('takes no code without a recent password', async () => {
    expect((await gate.visitor().form('/login', { code: codeAt(30) })).status).toBe(401)
    const slow = gate.visitor()
    await slow.signIn('ada')
    await t.setClock(new Date(START + 660_000))
    expect((await slow.form('/login', { code: codeAt(660) })).json.error).toContain('too long')
  })

  it('takes no code twice, not even at the same moment', async () => {
    expect(await statusWith(codeAt(0))).toBe(401)
    for (const code of [codeAt(30), recoveryCodes[0].toUpperCase()]) {
      expect((await Promise.all([code, code].map(statusWith))).sort()).toEqual([302, 401])
    }
    expect((await ada.send(PAGE)).json.account.recoveryCodesLeft).toBe(9)
  })

  it('throttles codes even though the password is right', async () => {
    for (let tries = 0; tries < 10; tries++) await statusWith('wrong')
    expect(await statusWith(codeAt(30))).toBe(429)
  })

  it('never shows the secret again, renews recovery codes, and turns off', async () => {
    expect((await ada.send(PAGE)).text).not.toContain(secret)
    expect((await order('startTwoStep')).status).toBe(400)
    const renewed = (await order('renewRecoveryCodes')).json.recoveryCodes
    expect([await statusWith(recoveryCodes[0]), await statusWith(renewed[0])]).toEqual([401, 302])
    expect((await order('turnOffTwoStep', { currentPassword: 'no' })).status).toBe(400)
    await order('turnOffTwoStep')
    expect(await statusWith('')).toBe(302)
  })
})
