import { expect, it } from 'vitest'
import { may, roleFor, ROLES } from '../../src/base/roles.js'

const staff = {
  role: 'editor',
  overrides: { Invoice: 'none', Plan: 'viewer', Note: 'admin' },
} as const

it.each([
  ['Invoice', []],
  ['Plan', ['viewer']],
  ['Book', ['viewer', 'editor']],
  ['constructor', ['viewer', 'editor']],
  ['Note', ['viewer', 'editor', 'admin']],
])('on %s an editor with overrides counts as %j', (model, roles) => {
  expect(ROLES.filter((least) => may(staff, model, least))).toEqual(roles)
})

it('lets a command do anything', () => {
  expect(roleFor(undefined, 'Invoice')).toBe('admin')
})
