/** The address, if a browser would take it for a page of the site at `rootPath`. */
export function pageWithin(rootPath: string, address: unknown): string | undefined {
  const site = 'http://site.invalid'
  if (typeof address !== 'string' || !address.startsWith('/') || address.length > 4000) return
  if (!URL.canParse(address, site)) return
  const { origin, pathname, search, hash } = new URL(address, site)
  if (origin !== site || pathname.startsWith('//') || !pathname.startsWith(`${rootPath}/`)) return
  if (/^\/log(in|out)\/?$/i.test(pathname.slice(rootPath.length))) return
  return pathname + search + hash
}
