#!/usr/bin/env node
import { pathToFileURL } from 'node:url'

const [major, minor] = process.versions.node.split('.').map(Number)
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`Duebook needs Node.js 20.19 or later, and this is ${process.versions.node}.`)
  process.exit(1)
}

const { prepareBuild } = await import('../scripts/prepare.js')
const withAssets = process.argv.some((word) => /^(serve|demo)$/.test(word))
await import(pathToFileURL(`${await prepareBuild({ withAssets })}/server/main.js`).href)
