export const ROLES = ['viewer', 'editor', 'admin'] as const
export type Role = (typeof ROLES)[number]

/** All that the rest of the product, and the browser, may know of an account. */
export interface Staff {
  id: number
  email: string
  role: Role
}

export function hasRole(staff: Pick<Staff, 'role'>, least: Role): boolean {
  return ROLES.indexOf(staff.role) >= ROLES.indexOf(least)
}
