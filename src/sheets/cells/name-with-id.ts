// Where a name alone would not find its record again, a file has "Ann Lee (ID 12)".

export function nameWithId(name: string, id: string): string {
  return `${name} (ID ${id})`
}

export function idBehindName(text: string): string | undefined {
  const at = text.lastIndexOf(' (ID ')
  return at >= 0 && text.endsWith(')') ? text.slice(at + ' (ID '.length, -1) : undefined
}
