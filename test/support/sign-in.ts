import { clientOf } from './admin.js'
import { firstAdmin } from './process.js'

/** Signs the first admin in to a running admin, whose address is `root`. */
export async function firstAdminAt(root: string) {
  const body = new URLSearchParams(firstAdmin)
  const answer = await fetch(`${root}/login`, { method: 'POST', body, redirect: 'manual' })
  const cookies = answer.headers.getSetCookie().map((line) => line.split(';')[0])
  return clientOf(root, firstAdmin.email, cookies.join('; '))
}
