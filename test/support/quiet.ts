import { log } from '../../src/log.js'

log.level = process.env.DUEBOOK_LOG_LEVEL ?? 'silent'
