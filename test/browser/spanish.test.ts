import { beforeAll, expect, test } from 'vitest'
import { loadCatalogues } from '../../admin/translations/load.js'
import { loadSampleData } from '../../src/app/sample-data.js'
import { box, expectAccessible, press, see } from '../support/browser.js'
import { firstAdmin } from '../support/process.js'
import { describeSite } from '../support/site.js'

/** The main pages, each with a text that shows once it has loaded. */
const PAGES = {
  '': 'Ver como tabla',
  '/resources/Invoice?filters.status=overdue': /^INV-/,
  '/resources/Invoice/records/1/show': 'Días del periodo',
  '/resources/Membership/actions/new': 'Fecha de inicio',
  '/resources/Profile/records/1/edit': 'Fecha de nacimiento',
  '/resources/User/actions/import': 'Suelta un archivo aquí',
  '/pages/history': 'Línea de comandos',
  '/pages/jobs': 'Cada 15 minutos',
  '/pages/outbox': 'En espera',
  '/pages/staff': 'Último acceso:',
  '/pages/account': 'Este navegador',
}
const { screens, server } = loadCatalogues({}).get('es')!
const spanish = new Set([screens, server].flatMap(Object.values))
const english = new Set([screens, server].flatMap(Object.keys).filter((text) => !spanish.has(text)))

describeSite('the admin in Spanish', {}, ({ t, browser }) => {
  beforeAll(() => t.db.transaction((db) => loadSampleData({ ...t.context, db })))

  test('the language is chosen at sign-in, remembered, and changed in the frame', async () => {
    const page = await browser.open('/pages/jobs')
    await press(page, 'Español (trad. automática)')
    await box(page, 'Correo electrónico').fill(firstAdmin.email)
    await box(page, 'Contraseña').fill('not the password')
    await press(page, 'Iniciar sesión')
    await see(page, 'La dirección de correo o la contraseña no es correcta.')
    await expectAccessible(page)
    await box(page, 'Contraseña').fill(firstAdmin.password)
    const catalogue = page.waitForResponse(/\/translations\/es-/)
    await press(page, 'Iniciar sesión')
    expect((await catalogue).headers()['cache-control']).toContain('immutable')
    await see(page, 'Cada día a las 09:00')

    await box(page, 'Idioma').selectOption('en')
    await see(page, 'Every day at 09:00')
    expect(await page.locator('html').getAttribute('lang')).toBe('en')
    expect(await page.locator('script[src*=translations]').count()).toBe(0)
  })

  test('a link that names the language opens its page', async () => {
    await see(await browser.visit('/pages/jobs?language=es'), 'Cada día a las 09:00')
  })

  test.each([
    ['a laptop', {}],
    ['a dark phone', { viewport: { width: 375, height: 740 }, colorScheme: 'dark' as const }],
  ])(
    'on %s the main pages fit, have no English, and pass axe',
    async (_name, device) => {
      const page = await browser.visit('', { locale: 'es-MX', reducedMotion: 'reduce', ...device })
      for (const [path, text] of Object.entries(PAGES)) {
        await page.goto(browser.root + path)
        await see(page.locator('main'), text)
        const texts = (await page.locator('body').innerText()).split(/[\n\t]/)
        const overflow = await page.evaluate('document.documentElement.scrollWidth - innerWidth')
        expect
          .soft(
            texts.filter((line) => english.has(line.trim())),
            path,
          )
          .toEqual([])
        expect.soft(overflow, path).toBeLessThanOrEqual(0)
        await expectAccessible(page)
      }
    },
    180_000,
  )

  // Last, because the plan's English name then stands in the history.
  test('errors, notices and previews are Spanish, and what staff type stays as it is', async () => {
    const page = await browser.visit('/resources/Plan/actions/new', { locale: 'es-ES' })
    await box(page, 'Nombre').fill('Overdue')
    await box(page, 'Precio').fill('-1')
    await box(page, 'Moneda').fill('EUR')
    await box(page, 'Unidad de tiempo').selectOption({ label: 'Mes' })
    await press(page, 'Guardar')
    await see(page, 'El precio debe ser cero o más.')
    await box(page, 'Precio').fill('12345,5')
    await press(page, 'Guardar')
    await see(page, 'Se ha añadido “Overdue”.')
    await see(page, /12\.345,50\s€/)

    await press(page, 'Membresías')
    await press(page, 'Ejecutar la facturación')
    await see(page.getByRole('dialog'), /^Se emitirán \d+ facturas\.$/)
    await expectAccessible(page)
  })
})
