// What `import 'duebook'` loads. An install from git with scripts off has its build in a cache
// folder, which `export *` cannot name, so the exports of bin/index.ts are listed.
import { pathToFileURL } from 'node:url'
import { prepareBuild } from '../scripts/prepare.js'

const folder = await prepareBuild({ withAssets: true })

export const {
  Refusal,
  allOf,
  anyOf,
  counted,
  createRecord,
  defineArea,
  defineConfig,
  defineJob,
  defineMail,
  defineModel,
  definePanel,
  deleteRecord,
  empty,
  flag,
  join,
  listedRows,
  mountDuebook,
  plainMail,
  queueMail,
  queuePlainMail,
  siteAddress,
  sql,
  startOfDay,
  updateRecord,
} = await import(pathToFileURL(`${folder}/server/index.js`).href)
