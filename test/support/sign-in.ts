import { signInAt } from './admin.js'
import { firstAdmin } from './process.js'

/** Signs the first admin in to a running admin, whose address is `root`. */
export function firstAdminAt(root: string) {
  return signInAt(root, firstAdmin)
}
