import { isUtf8 } from 'node:buffer'
import iconv from 'iconv-lite'
import { Refusal } from '../../base/refusal.js'
import { decide, quoted, type Reading } from '../reading.js'

interface CodePage {
  name: string
  label: string
  /** For each language that it serves: what a word, in lower case, is made of. */
  languages: RegExp[]
}

const MARKS: [RegExp, string][] = [
  [/^efbbbf/, 'utf8'],
  [/^fffe0000/, 'utf32le'],
  [/^0000feff/, 'utf32be'],
  [/^(fffe|(?!00)..00(?!00)..00)/, 'utf16le'],
  [/^(feff|00(?!00)..00(?!00))/, 'utf16be'],
]
const latin = (...alphabets: string[]): RegExp[] =>
  alphabets.map((letters) => new RegExp(`^[a-z${letters}]+$`, 'u'))
const WESTERN = latin(
  'äöüßé',
  'àâçéèêëîïôœùûüÿ',
  'áéíóúüñ',
  'áàâãçéêíóôõú',
  'àçèéíìïòóùú',
  'åäöé',
  'åæøé',
  'áæðéíóöúýþ',
)
const CENTRAL = latin('áäčďéěíĺľňóôřšťúůýž', 'ąćęłńóśźż', 'áéíóöőúüű', 'ăâîşţ', 'čćđšž')
const CODE_PAGES: CodePage[] = [
  { name: 'windows-1252', label: 'Western European', languages: WESTERN },
  { name: 'windows-1250', label: 'Central European', languages: CENTRAL },
  { name: 'windows-1251', label: 'Cyrillic', languages: [/^\p{Script=Cyrillic}+$/u] },
  { name: 'windows-1253', label: 'Greek', languages: [/^\p{Script=Greek}+$/u] },
  { name: 'windows-1254', label: 'Turkish', languages: latin('âçğıi\u0307öşü') },
  { name: 'windows-1257', label: 'Baltic', languages: latin('ąčęėįšųūž', 'āčēģīķļņšūž') },
  { name: 'macintosh', label: 'Mac', languages: WESTERN },
  { name: 'cp850', label: 'DOS', languages: WESTERN },
  { name: 'shift_jis', label: 'Japanese', languages: [] },
  { name: 'gbk', label: 'Chinese', languages: [] },
  { name: 'cp949', label: 'Korean', languages: [] },
  { name: 'utf-8', label: 'Unicode', languages: [] },
]
const SIGNS = /[\u00A0€£¥§°©®™×–—‘’“”„«»…•·]/g
const SAMPLE_WORDS = 500

export function decode(bytes: Buffer, reading: Reading): string {
  const given = reading.options.encoding
  if (given !== undefined && !iconv.encodingExists(given)) {
    throw new Refusal(`${quoted(given)} is not an encoding. Name one such as windows-1252.`)
  }
  const start = bytes.toString('hex', 0, 4)
  const marked = MARKS.find(([mark]) => mark.test(start))?.[1]
  const isUnicode = marked ? marked !== 'utf8' || isUtf8(bytes) : isUtf8(bytes)
  const body = marked === 'utf8' ? bytes.subarray(3) : bytes
  const encoding = isUnicode ? (marked ?? given ?? 'utf8') : codePageOf(body, reading)
  // A file that was saved twice may have two marks, and one from DOS ends in Ctrl-Z.
  const text = iconv.decode(body, encoding).replace(/^\uFEFF+/, '')
  return text.endsWith('\x1A') ? text.slice(0, -1) : text
}

/** A code page fits when every word that it gives could be from one of its languages. */
function codePageOf(bytes: Buffer, reading: Reading): string {
  const words = unusualWords(bytes.toString('latin1'))
  const read = (name: string, word: string): string =>
    iconv.decode(Buffer.from(word, 'latin1'), name)
  const fitting = CODE_PAGES.filter((page) =>
    words.every((word) => couldBeWords(read(page.name, word), page)),
  )
  const texts = new Set(fitting.map(({ name }) => read(name, words.join(' '))))
  const isWestern = fitting[0] === CODE_PAGES[0]
  const sample = words.slice(0, 3).join(', ')
  const question = {
    option: 'encoding' as const,
    text: 'The file is not Unicode, and does not say which code page it uses.',
    choices: [...new Set([...fitting, ...CODE_PAGES])].map(({ name, label }) => ({
      value: name,
      label: `${label}: ${quoted(read(name, sample))}`,
    })),
  }
  const assumed = isWestern || texts.size === 1 ? fitting[0]?.name : undefined
  return decide(reading, question, assumed) ?? 'windows-1252'
}

function unusualWords(text: string): string[] {
  const words = new Set<string>()
  for (const [word] of text.matchAll(/[A-Za-z\x80-\xFF]{1,60}/g)) {
    if (/[\x80-\xFF]/.test(word) && words.add(word).size === SAMPLE_WORDS) break
  }
  return [...words]
}

function couldBeWords(text: string, { languages }: CodePage): boolean {
  // A sign other than an apostrophe or a dash stands beside a word, never inside it.
  if (/\p{L}[€£¥§°©®™×„“”«»•]\p{L}|\p{Ll}[^\P{Lu}A-Z]/u.test(text)) return false
  const words = text.toLowerCase().split(SIGNS).filter(Boolean)
  return words.every(
    (word) => !/^[à-ÿ]{3,}$/.test(word) && languages.some((language) => language.test(word)),
  )
}
