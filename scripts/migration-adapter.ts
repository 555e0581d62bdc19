import { PrismaPg } from '@prisma/adapter-pg'
import pg from 'pg'

type Adapter = Awaited<ReturnType<PrismaPg['connect']>>

// The stock adapter refuses the types `name`, `"char"` and `name[]` of PostgreSQL's own catalog.
const READ_AS: Record<number, number> = { 18: 25, 19: 25, 1003: 1009 }

export function migrationAdapter(url: string | undefined): PrismaPg {
  class MigrationAdapter extends PrismaPg {
    override connect(): Promise<Adapter> {
      return super.connect().then(mend)
    }

    override connectToShadowDb(): Promise<Adapter> {
      return super.connectToShadowDb().then(mend)
    }
  }
  return new MigrationAdapter({ connectionString: url })
}

function mend(adapter: Adapter): Adapter {
  const pool = adapter.underlyingDriver()
  const query = pool.query.bind(pool)
  // The stock adapter splits a script at every semicolon, in function bodies too.
  adapter.executeScript = async (script) => void (await query(script))
  Object.assign(pool, {
    async query(config: pg.QueryArrayConfig, values: unknown[]): Promise<pg.QueryArrayResult> {
      const parserOf = (config.types ?? pg.types).getTypeParser
      const getTypeParser = (oid: number): unknown => parserOf(READ_AS[oid] ?? oid, 'text')
      const result = await query({ ...config, types: { getTypeParser } }, values)
      for (const field of result.fields) {
        field.dataTypeID = READ_AS[field.dataTypeID] ?? field.dataTypeID
      }
      return result
    },
  })
  return adapter
}
