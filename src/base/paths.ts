import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

/** The build sets this when it lies outside the package. */
declare const BUILD_FOLDER: string | undefined

export const packageRoot: string = packageAbove(dirname(fileURLToPath(import.meta.url)))
export const shippedSchemaPath: string = join(packageRoot, 'prisma', 'schema')
export const assetsFolder: string = join(
  typeof BUILD_FOLDER === 'string' ? BUILD_FOLDER : join(packageRoot, 'dist'),
  'assets',
)

/** This code runs from src/ in tests and from dist/ otherwise. */
function packageAbove(folder: string): string {
  const isFound = existsSync(join(folder, 'package.json')) || dirname(folder) === folder
  return isFound ? folder : packageAbove(dirname(folder))
}
