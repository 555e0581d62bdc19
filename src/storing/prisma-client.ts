// What `prisma generate` would write, made in memory: no generator runs and no file is written.
import { createRequire } from 'node:module'
import type { Datamodel } from '../schema/catalog/datamodel.js'

type Data = Record<string, unknown>

export interface Delegate {
  createManyAndReturn(args: { data: Data[]; select: Data }): PromiseLike<Data[]>
  updateMany(args: { where: Data; data: Data }): PromiseLike<{ count: number }>
}

export type PrismaClient = Record<string, Delegate | undefined>

type Query = (statement: { text: string }, values: unknown[]) => Promise<unknown>

export async function createPrismaClient(
  datamodel: Datamodel,
  schema: string,
  query: Query,
): Promise<PrismaClient> {
  const { getPrismaClient } = await import('@prisma/client/runtime/client')
  const load = createRequire(import.meta.url)
  const compiler = '@prisma/client/runtime/query_compiler_bg.postgresql'
  const Client = getPrismaClient({
    runtimeDataModel: {
      models: Object.fromEntries(datamodel.models.map((model) => [model.name, model])),
      enums: {},
      types: {},
    },
    generator: { config: { engineType: 'client' }, previewFeatures: [], binaryTargets: [] },
    relativePath: '',
    dirname: '',
    clientVersion: (load('@prisma/client/package.json') as { version: string }).version,
    engineVersion: '',
    datasourceNames: ['db'],
    activeProvider: 'postgresql',
    inlineSchema: datamodel.text,
    inlineDatasources: {},
    inlineSchemaHash: '',
    compilerWasm: {
      getRuntime: async (): Promise<unknown> => load(`${compiler}.js`),
      getQueryCompilerWasmModule: async (): Promise<unknown> => {
        const { wasm } = load(`${compiler}.wasm-base64.js`) as { wasm: string }
        return WebAssembly.compile(Buffer.from(wasm, 'base64'))
      },
    },
  } as unknown as Parameters<typeof getPrismaClient>[0])
  return new Client({ adapter: await adapterOn(query, schema) }) as unknown as PrismaClient
}

/** The stock adapter's conversions, with every statement sent through `query`. */
async function adapterOn(
  query: Query,
  schema: string,
): Promise<import('@prisma/adapter-pg').PrismaPg> {
  const { PrismaPg } = await import('@prisma/adapter-pg')
  const factory = new PrismaPg({}, { schema })
  const adapter = Object.assign(await factory.connect(), { client: { query } })
  const idle = async (): Promise<void> => undefined
  const transaction = Object.assign(Object.create(adapter) as object, {
    options: { usePhantomQuery: true },
    commit: idle,
    rollback: idle,
  })
  Object.assign(adapter, { startTransaction: async () => transaction })
  return Object.assign(factory, { connect: async () => adapter })
}
