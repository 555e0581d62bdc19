import { sql, type Sql } from '../../../index.js'

const USERNAME = /^[\p{L}\p{N}][\p{L}\p{M}\p{N}._-]*$/u

export const USERNAME_HELP = 'Letters, digits, dots, dashes and underscores.'
export const BAD_ADDRESS = 'Enter an email address, such as name@example.org.'

/** With no `@`, so that nobody can take another's address as a username. */
export function usernameFault(username: string): string | undefined {
  if (USERNAME.test(username)) return undefined
  return 'Start with a letter or a digit, and use only letters, digits, dots, dashes and underscores.'
}

/** The users `u` who have this username or this address. */
export function isCalled(name: string): Sql {
  const text = name.includes('\0') ? null : name
  const address = name.includes('@') ? text : null
  return sql`(duebook.lower(u.username) = duebook.lower(${text}) OR duebook.lower(u.email) = duebook.lower(${address}))`
}
