import fc from 'fast-check'
import { expect, test } from 'vitest'
import { translateAnswer } from '../../../admin/translations/answers.js'
import { loadCatalogues } from '../../../admin/translations/load.js'
import { sentenceTranslator } from '../../../admin/translations/sentences.js'
import { scheduleIn } from '../../../jobs/scheduler/schedule.js'

const spanish = sentenceTranslator(loadCatalogues({}).get('es')!.server, 'es')
const plain = (text) => spanish(text).replace(/\s/g, ' ')

test.each([
  ['1 invoice will be issued.', 'Se emitirá 1 factura.'],
  ['12,000 invoices will be issued.', 'Se emitirán 12.000 facturas.'],
  ['Deleted 2 credit notes.', 'Se han eliminado 2 notas de crédito.'],
  ['1 reminder is due.', 'Hay 1 recordatorio pendiente.'],
  ['Price: Enter a whole number.', 'Precio: Escribe un número entero.'],
  ['Deleted 3 widgets.', 'Se han eliminado 3 widgets.'],
  ['Your rent is due.', 'Your rent is due.'],
  ['Pay for lunch', 'Pay for lunch'],
  ['constructor', 'constructor'],
  [
    'The new plan applies from 1 May 2026. This will issue 1 credit note for €5.00 and 2 invoices for $12,000.50. No further invoice is planned.',
    'El plan nuevo se aplica desde el 1 de mayo de 2026. Esto emitirá 1 nota de crédito por 5,00 € y 2 facturas por 12.000,50 US$. No hay más facturas previstas.',
  ],
  [
    'Issued 2 invoices. Billing had a problem: The membership of Overdue was not billed. The amount is too large.',
    'Duebook ha emitido 2 facturas. El proceso “Facturación” ha tenido un problema: No se ha facturado la membresía de Overdue. El importe es demasiado grande.',
  ],
  [
    'Nothing was deleted, because other records depend on it: 3 invoices, 1 payment and records that you may not see.',
    'No se ha eliminado nada, porque otros registros dependen de ello: 3 facturas, 1 pago y registros que no puedes ver.',
  ],
  [
    'Recorded a refund of ¥500. That leaves the member owing nothing in JPY.',
    'Se ha registrado un reembolso de 500 JPY. Con esto, el socio no debe nada en JPY.',
  ],
  [
    'Nothing was changed. The import would end with 2 members and 1 membership created, 0 updated, 4 unchanged, 1 rejected.',
    'No se ha cambiado nada. La importación terminaría así. Altas: 2 miembros y 1 membresía; 0 con cambios, 4 sin cambios, 1 rechazo.',
  ],
])('%s', (english, translation) => expect(plain(english)).toBe(translation))

test('a title is never altered, even if it reads like one of the server’s texts', () => {
  const word = fc.constantFrom('Overdue', '3 invoices', 'Nothing is due.', '1,000', '{title}', '$&')
  const title = fc.array(fc.oneof(word, fc.string({ minLength: 1 })), { minLength: 1 })
  fc.assert(
    fc.property(title, (words) => {
      const text = words.join(' ')
      expect(spanish(`“${text}” was saved.`)).toBe(`Se ha guardado “${text}”.`)
    }),
    { seed: 6 },
  )
})

test('in an answer, values stay as they are under any field’s name', () => {
  const values = { label: 'Overdue', message: 'Nothing is due.' }
  const answerWith = (message, heading) => ({
    record: { title: 'Overdue', params: values, errors: { params: { message } } },
    conflicts: values,
    history: { fields: { table: { before: { value: 'Overdue' } } } },
    preview: {
      summary: message,
      table: { columns: [heading], rows: [['Plan', { value: 'Paid', link: { filters: values } }]] },
    },
    panel: { table: { hasRowHeadings: true, columns: [], rows: [[heading, 'Price']] } },
  })
  expect(translateAnswer(answerWith('Nothing is due.', 'Price'), spanish)).toEqual(
    answerWith('No hay nada pendiente.', 'Precio'),
  )
})

test('a language may have more than two plural forms', () => {
  const polish = sentenceTranslator({ files: '{count|plik|pliki|plików}' }, 'pl')
  expect(['2 files', '5 files', '22 files'].map(polish)).toEqual([
    '2 pliki',
    '5 plików',
    '22 pliki',
  ])
})

test('schedules are put in words in the languages that cronstrue has', async () => {
  expect(await scheduleIn('es-MX', '*/15 * * * *')).toBe('Cada 15 minutos')
  expect(await scheduleIn('constructor', '*/15 * * * *')).toBeUndefined()
})

test.each([
  [{ French: {} }, '"translations" takes language codes such as fr or pt-BR, not "French".'],
  [{ fr: ['Save'] }, '"translations" needs an object of texts for fr.'],
  [{ fr: { Save: 7 } }, 'The fr translation of "Save" is not a text.'],
  [{ fr: { 'Add {thing}': 'Ajouter {chose}' } }, 'has {chose}, which the English lacks.'],
])('the config %j is refused', (translations, message) => {
  expect(() => loadCatalogues(translations as never)).toThrow(message)
})
