import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { root } from './install-missing.js'
import { prepareCheckout } from './prepare.js'

rmSync(join(root, 'dist'), { recursive: true, force: true })
await prepareCheckout({ withAssets: true })
