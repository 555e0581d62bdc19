// Stock AdminJS with stock @adminjs/prisma, with no sign-in to slow it. stock.ts starts it.
import { readFileSync } from 'node:fs'
import AdminJSExpress from '@adminjs/express'
import { Database, Resource } from '@adminjs/prisma'
import { PrismaPg } from '@prisma/adapter-pg'
import { PrismaClient } from '@prisma/client'
import AdminJS from 'adminjs'
import express from 'express'

const client = new PrismaClient({
  adapter: new PrismaPg({ connectionString: process.env.DATABASE_URL }),
})
const datamodel = JSON.parse(readFileSync('datamodel.json', 'utf8'))
const clientModule = { Prisma: { dmmf: { datamodel } } }

AdminJS.registerAdapter({ Database, Resource })
const admin = new AdminJS({
  resources: datamodel.models
    .filter(({ fields }) => fields.some(({ isId }) => isId))
    .map((model) => ({ resource: { model, client, clientModule } })),
})
const server = express()
  .use(admin.options.rootPath, AdminJSExpress.buildRouter(admin))
  .listen(0, '127.0.0.1', () => console.log(`Ready at http://127.0.0.1:${server.address().port}`))
