import { apiUrl, recordPath } from '../base/paths.js'
import './picture.css'

export const PICTURE_TYPES = 'image/jpeg,image/png,image/webp'

/** A page reuses a picture that it has loaded, so a new one needs a new address: `size` gives it. */
export function picturePath(model: string, id: string, field: string, size: number): string {
  return apiUrl(recordPath(model, id, 'download', { field, size: String(size) }))
}
