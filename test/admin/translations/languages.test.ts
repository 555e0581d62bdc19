import { expect, test } from 'vitest'
import { untranslated } from '../../../admin/translations/untranslated.js'
import { useAdmin } from '../../support/admin.js'
import { useDatabase } from '../../support/database.js'

const t = useDatabase({
  config: { translations: { es: { Password: 'Clave' }, it: { 'Sign in': 'Accedi' } } },
})
const admin = useAdmin(t)
const signInPage = async (query, headers) =>
  (await fetch(`${admin.url}/login${query}`, { headers })).text()

test.each([
  ['', {}, 'en'],
  ['', { 'Accept-Language': 'nl, es-MX;q=0.8, en;q=0.5' }, 'es'],
  ['', { 'Accept-Language': 'nl' }, 'en'],
  ['', { 'Accept-Language': 'de-AT' }, 'de'],
  ['', { 'Accept-Language': 'es', Cookie: 'other=1; duebook-language=fr' }, 'fr'],
  ['', { 'Accept-Language': 'es', Cookie: 'duebook-language=xx' }, 'es'],
  ['?language=es', { Cookie: 'duebook-language=fr' }, 'es'],
  ['?language=%22%3E&language=es', {}, 'en'],
])('%s with %j is answered in %s', async (query, headers, language) => {
  expect(await signInPage(query, headers)).toContain(`<html lang="${language}"`)
})

test('the config changes a shipped text and adds a language, whose gaps are English', async () => {
  expect(await signInPage('?language=es', {})).toMatch(/Iniciar sesión.*>Clave</s)
  expect(await signInPage('?language=it', {})).toMatch(/Accedi.*>Password<.*Italiano/s)
  const lacking = untranslated(t.context.catalog, 'it')
  expect(lacking).toEqual(expect.arrayContaining(['Price', 'Save', 'Enter a whole number.']))
  expect(lacking).not.toContain('Sign in')
})

test('a script gets English, whatever its headers', async () => {
  const answer = await fetch(`${admin.url}/api/pages/jobs`, {
    headers: { 'Accept-Language': 'es', Cookie: 'duebook-language=es' },
  })
  expect(await answer.json()).toMatchObject({ notice: { message: 'Please sign in.' } })
})
