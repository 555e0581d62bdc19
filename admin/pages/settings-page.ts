import { z } from 'zod'
import { Refusal } from '../../src/base/refusal.js'
import { areaStates } from '../../src/dashboard/shown-areas.js'
import { sendTestMail } from '../../src/mail/test-mail.js'
import type { Context } from '../../src/schema/declarations/context.js'
import { changeSettings } from '../../src/settings/change.js'
import { applyStored, isFixed } from '../../src/settings/live.js'
import type { Storable } from '../../src/settings/settings.js'
import { SECURITIES, type MailServer } from '../../src/settings/stored.js'
import type { Notice } from '../protocol/protocol.js'
import type { SettingsAnswer } from '../protocol/settings-protocol.js'
import { parseCommand } from '../requests/parse-command.js'
import { requireRole, type PageRequest } from './page-request.js'

const VARIABLES: Record<Storable, string> = {
  timeZone: 'DUEBOOK_TIME_ZONE',
  publicUrl: 'DUEBOOK_URL',
  smtpUrl: 'SMTP_URL',
  mailFrom: 'DUEBOOK_MAIL_FROM',
}
const BAD_TEXT = 'Enter one line of at most 500 characters.'
const BAD_AREAS = 'Give true or false for each area, by its name.'
const text = z.string(BAD_TEXT).regex(/^[^\p{Cc}\p{Cs}]{0,500}$/u, BAD_TEXT)
const commandSchema = z.discriminatedUnion(
  'command',
  [
    z.object({
      command: z.literal('save'),
      timeZone: text.optional(),
      publicUrl: text.optional(),
      mailFrom: text.optional(),
      host: text.optional(),
      port: z.union([text, z.int().transform(String)], BAD_TEXT).default(''),
      security: z.enum(SECURITIES, 'Choose starttls, tls or none.').default('starttls'),
      username: text.default(''),
      password: text.default(''),
      areas: z.record(z.string(), z.boolean(BAD_AREAS), BAD_AREAS).optional(),
    }),
    z.object({ command: z.literal('testMail'), recipient: text }),
  ],
  'The command must be save or testMail.',
)

export async function answerSettingsPage({
  context,
  method,
  body,
}: PageRequest): Promise<SettingsAnswer | { notice: Notice }> {
  requireRole(context, 'admin', 'Only an admin may see or change the settings.')
  if (method === 'get') return describe(context)
  const order = parseCommand(commandSchema, body)
  if (order.command === 'testMail') {
    const recipient = order.recipient.trim()
    await sendTestMail(context, recipient)
    const message = `The mail server has accepted a test mail to ${recipient}.`
    return { notice: { type: 'success', message } }
  }
  const { host, port, security, username, password, ...rest } = order
  for (const name of Object.keys(order.areas ?? {})) {
    if (context.catalog.declaredAreas.some((area) => area.name === name)) continue
    throw new Refusal(`There is no area "${name.slice(0, 100)}".`)
  }
  const server = host === undefined ? undefined : { host, port, security, username, password }
  await changeSettings(context, { ...rest, server })
  return { notice: { type: 'success', message: 'The settings are saved.' } }
}

async function describe(context: Context): Promise<SettingsAnswer> {
  const stored = await applyStored(context)
  const { settings } = context
  const fixed = Object.fromEntries(
    Object.entries(VARIABLES).filter(([name]) => isFixed(settings, name as Storable)),
  )
  const { name, address = '' } = settings.mailFrom ?? {}
  const areas = await areaStates(context, stored)
  return {
    timeZone: fixed.timeZone ? settings.timeZone : (stored.timeZone ?? ''),
    publicUrl: settings.publicUrl ?? stored.publicUrl ?? '',
    mailFrom: name ? `${name} <${address}>` : address,
    server: fixed.smtpUrl ? undefined : stored.mailServer && withoutPassword(stored.mailServer),
    isMailTested: stored.isMailTested === true,
    isDemo: settings.isDemo === true,
    fixed,
    areas: areas.map(({ name, label, models, isShown, isPinned }) => {
      return { name, label, models, isShown, isPinned }
    }),
  }
}

function withoutPassword({ password, ...server }: MailServer): SettingsAnswer['server'] {
  return { ...server, hasPassword: password !== '' }
}
