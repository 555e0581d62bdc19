import { Resource as PrismaResource } from '@adminjs/prisma'
import { BaseProperty, BaseRecord, type ActionContext } from 'adminjs'
import { missing, readRecord, selectRecords, type StoredRecord } from '../../src/reading/read.js'
import type { Catalog, Model } from '../../src/schema/catalog/model.js'
import { withIds } from '../../src/values/ids.js'
import type { ActionCall } from '../answers/action.js'

/** What the router hands on as AdminJS's `currentAdmin`, the only thing that reaches a resource. */
export type Caller = Pick<ActionCall, 'context' | 'query' | 'input' | 'place'> & { email: string }

type Source = ConstructorParameters<typeof PrismaResource>[0]

// AdminJS needs one property that is the id, which a composite key does not have.
const ID = new BaseProperty({ path: '_id', isId: true })

/** It has no Prisma client, so an inherited `create`, `update` or `delete` cannot go round the rules. */
export class Resource extends PrismaResource {
  constructor(
    { datamodel }: Catalog,
    readonly described: Model,
  ) {
    const model = datamodel.models.find(({ name }) => name === described.name)
    const clientModule = { Prisma: { dmmf: { datamodel } } }
    super({ model, client: {}, clientModule } as unknown as Source)
  }

  /** The stock ones would let AdminJS convert values and fetch references, with their secrets. */
  override properties(): ReturnType<PrismaResource['properties']> {
    return [ID] as ReturnType<PrismaResource['properties']>
  }

  override async findOne(id: string | number, action?: ActionContext): Promise<Found> {
    return new Found(await readRecord(callerOf(action).context, this.described, String(id)), this)
  }

  override async findMany(ids: (string | number)[], action?: ActionContext): Promise<Found[]> {
    const where = withIds(this.described, ids.map(String))
    const records = await selectRecords(callerOf(action).context, this.described, { where })
    if (records.length === 0) throw missing(this.described)
    return records.map((record) => new Found(record, this))
  }
}

export class Found extends BaseRecord {
  constructor(
    readonly stored: StoredRecord,
    resource: Resource,
  ) {
    super({ _id: stored.id }, resource)
  }
}

export function callerOf(action: Pick<ActionContext, 'currentAdmin'> | undefined): Caller {
  if (!action?.currentAdmin) throw new Error('A resource was used outside a request')
  return action.currentAdmin as Caller
}
