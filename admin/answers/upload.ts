import { z } from 'zod'
import { Refusal } from '../../src/base/refusal.js'
import { checkBytes, readLimited } from '../../src/sheets/limits.js'
import type { UploadOptions } from '../protocol/import-protocol.js'
import { parseCommand } from '../requests/parse-command.js'
import { countOf } from '../requests/query.js'
import type { ActionCall } from './action.js'

const text = (name: string): z.ZodString => z.string(`"${name}" must be text.`)
const flag = (name: string): z.ZodBoolean => z.boolean(`"${name}" must be true or false.`)
const texts = (name: string): z.ZodRecord<z.ZodString, z.ZodString> =>
  z.record(z.string(), text(name), `"${name}" must be an object.`)

const optionsSchema = z
  .object(
    {
      kind: text('kind'),
      key: z.array(text('key'), '"key" must be a list of fields.').min(1, '"key" is empty.'),
      map: texts('map'),
      accepted: texts('accepted'),
      answers: texts('answers'),
      dates: z.enum(['dmy', 'mdy'], '"dates" must be dmy or mdy.'),
      decimal: z.enum(['point', 'comma'], '"decimal" must be point or comma.'),
      encoding: text('encoding'),
      sheet: text('sheet'),
      suggests: flag('suggests'),
      dryRun: flag('dryRun'),
      allOrNothing: flag('allOrNothing'),
    },
    'The preface must be a JSON object.',
  )
  .partial()

export async function readUpload({
  query,
  response: { req: request },
}: ActionCall): Promise<{ bytes: Buffer; options: UploadOptions }> {
  if (request.readableEnded) {
    throw new Refusal('Send the file as the body, of the type application/octet-stream.')
  }
  const length = query.has('preface') ? countOf(query, 'preface', 1) : 0
  try {
    checkBytes(Number(request.get('Content-Length') ?? 0))
    const body = await readLimited(request.iterator({ destroyOnReturn: false }))
    const options = length > 0 ? parseCommand(optionsSchema, jsonIn(body.subarray(0, length))) : {}
    return { bytes: body.subarray(length), options }
  } catch (error) {
    if (request.destroyed && !request.complete) throw new Refusal('The upload was cut short.')
    request.resume()
    throw error
  }
}

function jsonIn(bytes: Buffer): unknown {
  try {
    return JSON.parse(bytes.toString())
  } catch {
    throw new Refusal('The preface must be a JSON object.')
  }
}
