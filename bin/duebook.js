#!/usr/bin/env node
import { existsSync } from 'node:fs'

const [major, minor] = process.versions.node.split('.').map(Number)
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`Duebook needs Node.js 20.19 or later, and this is ${process.versions.node}.`)
  process.exit(1)
}

// An installed package is built already, and has no scripts/.
const prepare = new URL('../scripts/prepare.js', import.meta.url)
if (existsSync(prepare)) {
  const { prepareCheckout } = await import(prepare.href)
  await prepareCheckout({ withAssets: process.argv.some((word) => /^(serve|demo)$/.test(word)) })
}
await import('../dist/server/main.js')
