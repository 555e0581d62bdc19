export interface Sender {
  name: string
  address: string
}

const ADDRESS = /^[^\s\p{C}@<>()[\]\\,;:"]+@[\p{L}\p{M}\d-]+(\.[\p{L}\p{M}\d-]+)*$/u
const LONGEST_ADDRESS = 254

/** One bare address, with nothing that could name a second recipient or begin a header. */
export function isAddress(text: string): boolean {
  return text.length <= LONGEST_ADDRESS && ADDRESS.test(text)
}

/** Reads `office@example.org` or `The Office <office@example.org>`. */
export function parseSender(text: string): Sender | undefined {
  const [, name = '', address = text] = /^([^<\p{Cc}]*)<(.*)>$/u.exec(text) ?? []
  return isAddress(address) ? { name: name.trim().replace(/^"(.*)"$/, '$1'), address } : undefined
}
