import { destination, pino, type Logger } from 'pino'

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const
export type LogLevel = (typeof LOG_LEVELS)[number]

/** Standard output is kept for a command's results. */
export const log: Logger = pino(
  { base: undefined, serializers: { err: withoutValues } },
  destination({ fd: 2, sync: true }),
)

/** An error's other properties can hold a row, or a connection with its password. */
export function withoutValues(error: unknown, depth = 0): object {
  if (!(error instanceof Error)) return { message: String(error) }
  const { code, table, constraint } = error as {
    code?: unknown
    table?: string
    constraint?: string
  }
  // PostgreSQL quotes the value that it could not read, and Prisma prints the whole call.
  const message = /^22...$/.test(String(code))
    ? error.message.replace(/["«»“„].*["«»”“]/s, '"…"')
    : error.name.startsWith('PrismaClient')
      ? (error.message.trim().split('\n').at(-1) ?? '')
      : error.message
  const stack = error.stack?.replace(error.message, () => message)
  const cause = error.cause && depth < 3 ? withoutValues(error.cause, depth + 1) : undefined
  return { type: error.name, message, code, table, constraint, stack, cause }
}
