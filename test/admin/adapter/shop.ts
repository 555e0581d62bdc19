import { join } from 'node:path'
import { beforeEach } from 'vitest'
import { defineModel, type Config } from '../../../src/index.js'
import { useAdmin, type Client } from '../../support/admin.js'
import { useDatabase } from '../../support/database.js'

export const schemaPath = join(import.meta.dirname, 'shop.prisma')
const setup = `
  CREATE TABLE "Shelf" (id serial PRIMARY KEY, name text NOT NULL, code text, total int NOT NULL DEFAULT 0);
  CREATE TABLE "Tool" (id serial PRIMARY KEY, name text NOT NULL, price numeric(30, 10), serial bigint,
    count int, "isLent" boolean, "boughtOn" date, meta jsonb, tags text[], owner text, password text,
    keeper int, "shelfId" int REFERENCES "Shelf");
  CREATE TABLE "Slot" ("row" int, "column" int, note text, PRIMARY KEY ("row", "column"));
  INSERT INTO "Shelf" (name, code, total) VALUES ('Top', 'zq-code', 3);
  INSERT INTO "Tool" (name, count, owner, password, "shelfId")
  VALUES ('Axe', 1, 'zq-ann', 'zq-hash', 1), ('Saw', 2, 'zq-bo', NULL, 1);
  INSERT INTO "Slot" VALUES (0, -1, 'Corner')`
const models = [
  defineModel('Shelf', {
    inline: { tools: true },
    rollups: { total: { sum: 'count', over: 'tools' } },
  }),
  defineModel('Tool', { lock: true }),
]

/** A shelf with two tools, served with these AdminJS options. */
export function useShop(adminjs: Config['adminjs']) {
  const t = useDatabase({ schemaPath, setup, config: { models, adminjs }, emptyBeforeEach: true })
  const admin = useAdmin(t)
  const shop = {
    t,
    admin,
    staff: undefined as unknown as Client,
    column: async (name: string) =>
      (await t.rows(`SELECT "${name}" AS value FROM "Tool" ORDER BY id`)).map(({ value }) => value),
    async state(client: Client = shop.staff) {
      const page = await (await fetch(admin.url, { headers: { cookie: client.cookie } })).text()
      return JSON.parse(/id="duebook-state"[^>]*>(.*?)<\/script>/.exec(page)![1]!)
    },
  }
  beforeEach(async () => void (shop.staff = await admin.signIn('editor')))
  return shop
}
