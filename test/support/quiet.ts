import { log } from '../../src/base/log.js'

log.level = process.env.DUEBOOK_LOG_LEVEL ?? 'silent'
