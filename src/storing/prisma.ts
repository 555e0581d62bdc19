import { AsyncLocalStorage } from 'node:async_hooks'
import type { Transaction } from '../database/queryable.js'
import type { Datamodel } from '../schema/catalog/datamodel.js'
import { createPrismaClient, type Delegate, type PrismaClient } from './prisma-client.js'

interface Call {
  tx: Transaction
  /** PostgreSQL's own error, which names the constraint. Prisma's does not. */
  failure?: unknown
}

const calls = new AsyncLocalStorage<Call>()
const clients = new WeakMap<Datamodel, Promise<PrismaClient>>()

/** Runs a call of Prisma Client inside one of Duebook's transactions. */
export async function withPrisma<Result>(
  tx: Transaction,
  {
    datamodel,
    model,
    defaultSchema,
  }: { datamodel: Datamodel; model: string; defaultSchema: string },
  work: (delegate: Delegate) => PromiseLike<Result>,
): Promise<Result> {
  const client = clients.get(datamodel) ?? createPrismaClient(datamodel, defaultSchema, query)
  clients.set(datamodel, client)
  const delegate = (await client)[model.charAt(0).toLowerCase() + model.slice(1)] as Delegate
  const call: Call = { tx }
  try {
    return await calls.run(call, async () => await work(delegate))
  } catch (error) {
    throw call.failure ?? error
  }
}

async function query(statement: { text: string }, values: unknown[]): Promise<unknown> {
  const call = calls.getStore()
  if (!call) throw new Error('Prisma Client was used outside a transaction')
  try {
    return await call.tx.client.query(statement, values)
  } catch (error) {
    call.failure = error
    throw error
  }
}
