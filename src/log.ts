import { destination, pino, type Logger } from 'pino'

/** Standard output is kept for a command's results. */
export const log: Logger = pino({ base: undefined }, destination({ fd: 2, sync: true }))
