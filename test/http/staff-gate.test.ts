import express from 'express'
import session from 'express-session'
import { beforeAll, describe, expect, it } from 'vitest'
import { changeAccount } from '../../src/staff/account-changes.js'
import { useDatabase } from '../support/database.js'
import { addAccount, password, signedIn, useGates, type Gate } from '../support/gate.js'

const t = useDatabase()
const serve = useGates()
let gate: Gate

beforeAll(async () => {
  await addAccount(t.context, 'ada', 'admin')
  gate = await serve(t.context)
})

describe('signing in', () => {
  it('turns a stranger away before reading the body', async () => {
    const api = await gate.visitor().post('/api/echo', '{broken')
    expect([api.status, api.json.notice.type]).toEqual([401, 'error'])
    expect(api.headers.getSetCookie()).toEqual([])
    const page = await gate.visitor().send('/resources/Book?page=2')
    expect(page.headers.get('location')).toBe(
      '/admin/login?next=%2Fadmin%2Fresources%2FBook%3Fpage%3D2',
    )
    expect((await gate.visitor().send('')).headers.get('location')).toBe('/admin/login')
  })

  it('takes a form or JSON, and sets a cookie for the admin alone', async () => {
    const ada = gate.visitor()
    const { status, headers } = await ada.signIn('ADA')
    expect([status, headers.get('location')]).toEqual([302, '/admin'])
    expect(headers.get('set-cookie')).toMatch(/; Path=\/admin; Expires=.*; HttpOnly; SameSite=Lax$/)
    expect((await ada.send('/api/echo')).json.staff).toEqual({
      id: 1,
      email: 'ada@example.org',
      role: 'admin',
      overrides: {},
    })
    expect((await ada.send('/login')).headers.get('location')).toBe('/admin')
    const script = gate.visitor()
    const answer = await script.post('/login', { email: 'ada@example.org', password })
    expect(answer.json).toEqual({ redirectUrl: '/admin' })
    expect(await script.isSignedIn()).toBe(true)
  })

  it('gives a new session id and voids the old one', async () => {
    const ada = await signedIn(gate, 'ada')
    const [cookie] = ada.cookies.values()
    await ada.signIn('ada')
    expect(await ada.isSignedIn()).toBe(true)
    expect(await gate.visitor({ cookie }).isSignedIn()).toBe(false)
  })

  it('answers alike for a wrong password, an unknown account and a disabled one', async () => {
    await changeAccount(t.context, (await addAccount(t.context, 'off')).id, { isDisabled: true })
    for (const [name, fields] of [['ada', { password: 'x' }], ['nobody'], ['off'], ['\0']]) {
      const { status, json, headers } = await gate.visitor().signIn(name, fields)
      expect([status, headers.get('set-cookie')]).toEqual([401, null])
      expect(json).toEqual({
        rootPath: '/admin',
        email: `${name}@example.org`,
        error: 'The email address or the password is wrong.',
      })
    }
    expect((await gate.visitor().post('/login', { email: {}, password: [1] })).status).toBe(401)
    expect((await gate.visitor().send('/login', { method: 'POST' })).status).toBe(401)
    expect((await gate.visitor().signIn('ada', { password: 'x'.repeat(20_000) })).status).toBe(413)
  })

  it.each([
    ['/admin/resources/Book?q=a%20b', '/admin/resources/Book?q=a%20b'],
    ['/admin/a\r\nb', '/admin/ab'],
    ['https://other.example/admin/', '/admin'],
    ['//other.example/admin/', '/admin'],
    ['/\\other.example/admin/', '/admin'],
    ['/admin/../shop', '/admin'],
    ['/admin/logout', '/admin'],
  ])('goes on from %j to %s', async (next, location) => {
    expect((await gate.visitor().signIn('ada', { next })).headers.get('location')).toBe(location)
  })
})

describe('a session', () => {
  it('ends by POST, not by GET', async () => {
    const ada = await signedIn(gate, 'ada')
    const [cookie] = ada.cookies.values()
    await ada.send('/logout')
    expect(await ada.isSignedIn()).toBe(true)
    expect((await ada.form('/logout', {})).headers.get('location')).toBe('/admin/login')
    expect(await gate.visitor({ cookie }).isSignedIn()).toBe(false)
  })

  it('follows the account at once', async () => {
    const { id } = await addAccount(t.context, 'bo')
    const bo = await signedIn(gate, 'bo')
    await changeAccount(t.context, id, { role: 'viewer' })
    expect((await bo.send('/api/echo')).json.staff.role).toBe('viewer')
    await t.rows('UPDATE duebook.staff SET is_disabled = true WHERE id = $1', [id])
    expect(await bo.isSignedIn()).toBe(false)
  })

  it('holds in another process', async () => {
    const [cookie] = (await signedIn(gate, 'ada')).cookies.values()
    expect(await (await serve(t.context)).visitor({ cookie }).isSignedIn()).toBe(true)
  })

  it('expires, and is then removed', async () => {
    const ada = await signedIn(gate, 'ada')
    await t.rows(`UPDATE duebook.staff_sessions SET expire = '2001-01-01'`)
    expect(await ada.isSignedIn()).toBe(false)
    await signedIn(gate, 'ada')
    expect(await t.rows('SELECT FROM duebook.staff_sessions')).toHaveLength(1)
  })
})

describe('guards', () => {
  it('refuses a POST from another site, to login and logout too', async () => {
    const ada = await signedIn(gate, 'ada')
    for (const headers of [
      { origin: 'https://other.example' },
      { origin: 'null' },
      { origin: 'http://127.0.0.1:1' },
      { 'sec-fetch-site': 'cross-site' },
      { 'sec-fetch-site': 'same-site', origin: gate.origin },
      { 'sec-fetch-site': 'same-origin', origin: 'https://other.example' },
    ]) {
      for (const path of ['/api/echo', '/login', '/logout']) {
        expect((await ada.post(path, {}, headers)).status).toBe(403)
      }
    }
    const own = { origin: gate.origin, 'sec-fetch-site': 'same-origin' }
    expect((await ada.post('/api/echo', {}, own)).status).toBe(200)
  })

  it('sets security headers', async () => {
    const { headers } = await gate.visitor().send('/login')
    expect(headers.get('content-security-policy')).toContain(
      "default-src 'none';script-src 'self';",
    )
    expect(headers.get('cache-control')).toBe('no-store')
    expect(headers.get('x-content-type-options')).toBe('nosniff')
    expect(headers.has('strict-transport-security')).toBe(false)
  })
})

describe('where it is mounted', () => {
  it('works behind a TLS proxy', async () => {
    const settings = { ...t.context.settings, publicUrl: 'https://club.example' }
    const proxied = await serve({ ...t.context, settings })
    const { headers } = await proxied.visitor({ origin: 'https://club.example' }).signIn('ada')
    expect(headers.get('set-cookie')).toContain('; Secure')
    expect(headers.has('strict-transport-security')).toBe(true)
    const plain = await proxied.visitor({ origin: 'http://club.example' }).signIn('ada')
    expect(plain.status).toBe(403)
  })

  it('works at the root', async () => {
    const ada = (await serve(t.context, { rootPath: '/' })).visitor()
    const { headers } = await ada.signIn('ada', { next: '/.//other.example' })
    expect(headers.get('location')).toBe('/')
    expect(await ada.isSignedIn()).toBe(true)
  })

  it('leaves the sessions and parsers of a host application alone', async () => {
    const app = express()
      .use(express.json(), express.urlencoded({ extended: true }))
      .use(session({ secret: 'host', resave: false, saveUninitialized: false }))
      .use((request, _response, next) => {
        request.session.visits = (request.session.visits ?? 0) + 1
        next()
      })
    const ada = await signedIn(await serve(t.context, { rootPath: '/back/office', app }), 'ada')
    const { json } = await ada.post('/api/echo', { a: 1 })
    expect(json.body).toEqual({ a: 1 })
    expect(json.session).toEqual({ cookie: expect.anything(), visits: 2 })
    await ada.post('/logout')
    expect(await ada.isSignedIn()).toBe(false)
    await ada.signIn('ada')
    expect((await ada.send('/api/echo')).json.session.visits).toBe(6)
  })
})

describe('bodies', () => {
  let ada: Awaited<ReturnType<typeof signedIn>>
  const send = (body: BodyInit, type?: string) =>
    ada.send('/api/echo', { method: 'POST', body, headers: type ? { 'content-type': type } : {} })
  const multipart = (...fields: [string, string | Blob][]) => {
    const form = new FormData()
    for (const [name, value] of fields) form.append(name, value)
    return form
  }
  beforeAll(async () => void (ada = await signedIn(gate, 'ada')))

  it('reads JSON and both kinds of form, and leaves the rest unread', async () => {
    const fields: [string, string][] = Object.entries({ 'año.0': 'ü', b: '1' }).concat([['b', '2']])
    for (const body of [new URLSearchParams(fields), multipart(...fields)]) {
      expect((await send(body)).json.body).toEqual({ 'año.0': 'ü', b: ['1', '2'] })
    }
    expect((await ada.post('/api/echo', { a: 'x'.repeat(15e6) })).json.body.a).toHaveLength(15e6)
    expect((await send('a,b', 'text/csv')).json).toMatchObject({ body: {}, unread: 'a,b' })
  })

  it('refuses what is too large or malformed, and says why', async () => {
    const huge = 'x'.repeat(29 * 2 ** 20)
    const many = Array.from({ length: 10_001 }, (_, n): [string, string] => [`f${n}`, ''])
    const json = 'application/json'
    const cutOff = '--b\r\nContent-Disposition: form-data; name="a"; filename="a"\r\n\r\nte'
    for (const [body, type, status, message] of [
      [`{"a":"${huge}"}`, json, 413, 'limit of 28 MB'],
      [multipart(['a', huge]), undefined, 413, 'limit of 28 MB'],
      [multipart(...many), undefined, 413, 'too many fields'],
      [new URLSearchParams(many), undefined, 413, 'too many fields'],
      ['{broken', json, 400, 'not valid JSON'],
      ['[]', json, 400, 'JSON object'],
      [`{"a":${'['.repeat(1e5)}${']'.repeat(1e5)}}`, json, 400, '200 levels'],
      ['{}', `${json}; charset=latin1`, 415, 'UTF-8'],
      [multipart(['a', new Blob(['x'])]), undefined, 400, 'not files'],
      [cutOff, 'multipart/form-data; boundary=b', 400, 'not files'],
      ['--b\r\nContent', 'multipart/form-data; boundary=b', 400, 'malformed'],
      ['x', 'multipart/form-data', 400, 'malformed'],
    ] as const) {
      const answer = await send(body, type)
      expect([answer.status, answer.json.notice.message]).toEqual([
        status,
        expect.stringContaining(message),
      ])
    }
    expect((await ada.send('/api/echo/%E0%A4')).status).toBe(400)
  })
})
