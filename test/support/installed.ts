import { spawnSync } from 'node:child_process'

/** Whether a test that needs a system's program can run. In CI it must. */
export function canRun(program: string, ...args: string[]) {
  return spawnSync(program, args).status === 0 || Boolean(process.env.DUEBOOK_TEST_ALL)
}
