import { defineArea, defineModel, flag, siteAddress, sql } from '../../index.js'
import type { Scope, Sql } from '../../index.js'
import { HEARTBEAT_PATH, heartbeatRoutes, issueToken } from './heartbeats.js'

const device = defineModel('Device', {
  list: ['name', 'isActive', 'lastHeartbeatAt', 'licences'],
  fields: { lastHeartbeatAt: { editable: 'never' } },
  computed: {
    isActive: {
      ...flag((scope) => sql`${isBeating(scope)} IS TRUE`),
      label: 'Active',
      help: 'Its last heartbeat is under 10 seconds old.',
      where: (scope, value) =>
        value === 'true' ? isBeating(scope) : sql`${isBeating(scope)} IS NOT TRUE`,
    },
    hasToken: flag(({ row }) => sql`${row.tokenHash} IS NOT NULL`, { label: 'Has a token' }),
  },
  actions: {
    issueToken: {
      on: 'record',
      bulk: false,
      label: 'Issue a token',
      help: 'The device sends the token with each heartbeat. It is shown once, and any earlier token stops working.',
      run: async (context) =>
        `The device must POST to ${siteAddress(context.settings)}${HEARTBEAT_PATH} with this bearer token. ` +
        `Copy it now, as it is not shown again: ${await issueToken(context, context.id)}`,
    },
  },
})

const licence = defineModel('Licence', {
  list: ['name', 'vendor', 'deviceCount'],
  computed: { deviceCount: { count: 'devices', label: 'Number of devices' } },
})

export const devices = defineArea({
  name: 'devices',
  models: [device, licence],
  routes: heartbeatRoutes,
})

function isBeating({ row, now }: Scope<'lastHeartbeatAt'>): Sql {
  return sql`(${row.lastHeartbeatAt} > ${now} - interval '10 seconds')`
}
