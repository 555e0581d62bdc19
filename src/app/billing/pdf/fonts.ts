import { createRequire } from 'node:module'
import { openSync, type Font } from 'fontkit'

export const UNPRINTABLE = '\uFFFD'

export const FONTS = { regular: open('DejaVuSans'), bold: open('DejaVuSans-Bold') }

// The font has some of these, but pdfkit would set their words in the wrong order.
const RIGHT_TO_LEFT = /[\u0590-\u08FF\uFB1D-\uFDFF\uFE70-\uFEFF]/u

function open(name: string): Font {
  const path = createRequire(import.meta.url).resolve(`dejavu-fonts-ttf/ttf/${name}.ttf`)
  return openSync(path) as Font
}

/** Puts a visible mark in place of each character that would be missing or wrong. */
export function printable(text: string, font: Font): string {
  const plain = text
    .normalize('NFC')
    .replace(/\r\n?|[\u2028\u2029]/g, '\n')
    .replace(/[^\P{Cc}\n]/gu, ' ')
    .replace(/[\p{Cf}\p{Variation_Selector}]/gu, '')
  return plain.replace(/[^\n]/gu, (character) =>
    font.hasGlyphForCodePoint(character.codePointAt(0) ?? 0) && !RIGHT_TO_LEFT.test(character)
      ? character
      : UNPRINTABLE,
  )
}
