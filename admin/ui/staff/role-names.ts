import type { ModelRole } from '../../../src/base/roles.js'
import { t } from '../base/translate.js'

export const ROLE_NAMES: Record<ModelRole, string> = {
  none: t('No access'),
  viewer: t('Viewer'),
  editor: t('Editor'),
  admin: t('Admin'),
}
