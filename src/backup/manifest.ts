import { z } from 'zod'
import { damaged, readSections } from './file.js'

const manifestShape = z.object({
  takenAt: z.string(),
  isShipped: z.boolean(),
  migrations: z.object({ duebook: z.array(z.string()), application: z.array(z.string()) }),
  /** In the order of their sections. */
  tables: z.array(
    z.object({
      name: z.string(),
      columns: z.array(z.object({ name: z.string(), type: z.string() })),
    }),
  ),
  sequences: z.array(z.object({ name: z.string(), value: z.string(), isCalled: z.boolean() })),
})

/** The first section of a backup. */
export type Manifest = z.infer<typeof manifestShape>

export interface Backup extends Manifest {
  path: string
}

/** Reads the whole file, so that damage anywhere in it shows before a database is touched. */
export async function checkedBackup(path: string): Promise<Backup> {
  const first: Buffer[] = []
  let sections = 0
  for await (const chunk of readSections(path)) {
    if (chunk === null) sections += 1
    else if (sections === 0) first.push(chunk)
  }
  const manifest = parsed(Buffer.concat(first).toString())
  if (!manifest || manifest.tables.length !== sections - 1) throw damaged(path)
  return { ...manifest, path }
}

function parsed(text: string): Manifest | undefined {
  try {
    return manifestShape.parse(JSON.parse(text))
  } catch {
    return undefined
  }
}
