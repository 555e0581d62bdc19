import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { packageRoot } from '../base/paths.js'

const SHEETS = ['theme', 'base', 'buttons', 'surfaces', 'tables', 'inputs', 'forms']

/** The admin's CSS without its layout, and its SVG icon, for a site that serves them itself. */
export async function adminLook(): Promise<{ styles: string; icon: string }> {
  const read = (path: string): Promise<string> =>
    readFile(join(packageRoot, 'admin', 'ui', path), 'utf8')
  const sheets = await Promise.all(SHEETS.map((name) => read(`styles/${name}.css`)))
  return { styles: sheets.join(''), icon: await read('icon.svg') }
}
