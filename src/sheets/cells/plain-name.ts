export const LONGEST_HEADING = 200

/** "E-mail", "e_mail" and "EMAIL" are one name. */
export function plainName(text: string): string {
  return text
    .slice(0, LONGEST_HEADING)
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\d]/gu, '')
}
