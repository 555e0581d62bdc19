import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const packageRoot: string = packageAbove(dirname(fileURLToPath(import.meta.url)))
export const shippedSchemaPath: string = join(packageRoot, 'prisma', 'schema')
export const assetsFolder: string = join(packageRoot, 'dist', 'assets')

/** This code runs from src/ in tests and from dist/ otherwise. */
function packageAbove(folder: string): string {
  const isFound = existsSync(join(folder, 'package.json')) || dirname(folder) === folder
  return isFound ? folder : packageAbove(dirname(folder))
}
