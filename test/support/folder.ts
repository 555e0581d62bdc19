import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll } from 'vitest'

/** A folder with mode 0700, for the file or the `describe` block. */
export function useFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'duebook-test-'))
  afterAll(() => rmSync(folder, { recursive: true, force: true }))
  return folder
}
