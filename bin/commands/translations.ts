import type { Command } from 'commander'
import { optionsFor } from '../../server/open-for.js'
import { readSettings } from '../../src/settings/read-settings.js'

export function register(program: Command): void {
  program
    .command('translations')
    .description('print, as JSON, the texts that a language has no translation of')
    .argument('<language>', 'a language code, such as es or pt-BR')
    .action(async (language: string) => {
      const { schemaPath, config } = await optionsFor(readSettings())
      const { loadCatalog } = await import('../../src/opening/load-catalog.js')
      const { untranslated } = await import('../../admin/translations/untranslated.js')
      const texts = untranslated(await loadCatalog(schemaPath, config), language)
      console.log(JSON.stringify(Object.fromEntries(texts.map((text) => [text, ''])), null, 2))
    })
}
