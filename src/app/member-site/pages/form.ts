import type { Request, Response } from 'express'
import { failureOf, readMultipart, Refusal, setStatus, type Context } from '../../../index.js'
import { sendPage, type Page } from './page.js'

/** A field that was not sent is absent. */
export type FormValues = Record<string, string | undefined>

export interface FormState {
  values: FormValues
  error?: string
  /** A sentence for each field at fault. */
  faults?: Record<string, string>
}

interface Submission {
  response: Response
  values: FormValues
  again(state: FormState): Page | Promise<Page>
}

const TEXT_BYTES = 256 * 2 ** 10
const FIELDS = 50
// A file somewhat over its limit is read to its end, so that the rest of the form is not lost.
const SLACK = 2.5

export async function readForm(
  request: Request,
  { fileBytes = 0 } = {},
): Promise<{ values: FormValues; file?: Buffer }> {
  const limits = { bytes: TEXT_BYTES + fileBytes * SLACK, fields: FIELDS, fileBytes }
  const body = request.is('multipart') ? await readMultipart(request, limits) : request.body
  const parts = Object.entries<unknown>(body ?? {}).map(
    ([name, given]) => [name, [given].flat().at(-1)] as const,
  )
  const texts = parts.flatMap(([name, value]) =>
    typeof value === 'object' ? [] : [[name, String(value ?? '').replaceAll('\r\n', '\n')]],
  )
  const file = parts.map(([, value]) => value).find((value) => Buffer.isBuffer(value))
  return { values: Object.fromEntries(texts), file: file?.length ? file : undefined }
}

/** Goes on to the address that `work` gives. After a refusal the form comes back as it was filled in. */
export async function submit(
  context: Context,
  { response, values, again }: Submission,
  work: () => Promise<string>,
): Promise<void> {
  try {
    response.redirect(303, await work())
  } catch (error) {
    if (!(error instanceof Refusal)) throw error
    const page = await again({ values, error: error.message, faults: error.fields })
    await sendPage(context, setStatus(response, failureOf(error)), page)
  }
}

export function refuseFaults(checks: Record<string, string | undefined>): void {
  const faults = Object.entries(checks).filter((check): check is [string, string] => !!check[1])
  if (faults.length > 0) throw Refusal.ofFields(Object.fromEntries(faults))
}
