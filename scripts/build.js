import { execFileSync } from 'node:child_process'
import { rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { installMissing, root } from './install-missing.js'
import { prepareBuild } from './prepare.js'

installMissing(['dependencies', 'devDependencies'])
rmSync(join(root, 'dist'), { recursive: true, force: true })
await prepareBuild({ withAssets: true })
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc')
execFileSync(process.execPath, [tsc, '-p', 'tsconfig.types.json'], { cwd: root, stdio: [0, 2, 2] })
