import { z } from 'zod'
import type { Request, Response } from 'express'
import type { Runner } from '../../jobs/scheduler/runner.js'
import { Refusal } from '../../src/base/refusal.js'
import { hasRole, type Role, type Staff } from '../../src/base/roles.js'
import type { Context } from '../../src/schema/declarations/context.js'

export interface PageRequest {
  context: Context
  method: 'get' | 'post'
  query?: unknown
  body?: unknown
}

const BAD_PAGE = 'The page must be a whole number from 1 to 999,999.'
const BAD_SEARCH = 'Search for one text of at most 200 characters.'

export const searchText = z
  .string(BAD_SEARCH)
  .trim()
  .regex(/^[^\0]{0,200}$/u, BAD_SEARCH)
  .default('')

export const pageNumber = z
  .union([z.string(), z.number().transform(String)], BAD_PAGE)
  .refine((page) => /^([1-9]\d{0,5})?$/.test(page), BAD_PAGE)
  .optional()
  .transform((page) => Number(page || 1))

export function requireRole({ staff }: Context, least: Role, refusal: string): Staff {
  if (!staff || !hasRole(staff, least)) throw new Refusal(refusal, { kind: 'forbidden' })
  return staff
}

export type PageCall = PageRequest & { runner: Runner; request: Request; response: Response }
