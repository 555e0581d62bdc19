import { defineArea, defineModel, flag, Refusal, sql } from '../../index.js'

const asset = defineModel('Asset', {
  sort: { by: 'name' },
  inline: { weeklySlots: true },
  computed: {
    isFree: flag(
      ({ row, now }) => sql`NOT EXISTS (
        SELECT FROM "Booking" WHERE "assetId" = ${row.id} AND tstzrange("startsAt", "endsAt") @> ${now})`,
      { label: 'Free now' },
    ),
  },
  filters: {
    freeBetween: {
      label: 'Free between two times',
      inputs: { from: { type: 'instant' }, to: { type: 'instant' } },
      where({ row, input: { from, to } }) {
        if (Date.parse(String(to)) <= Date.parse(String(from)))
          throw new Refusal('The end must come after the start.')
        return sql`NOT EXISTS (
          SELECT FROM "Booking"
          WHERE "assetId" = ${row.id} AND tstzrange("startsAt", "endsAt") && tstzrange(${from}, ${to}))`
      },
    },
  },
})

const booking = defineModel('Booking', {
  title: ['purpose', 'asset', 'startsAt'],
  list: ['asset', 'startsAt', 'endsAt', 'purpose', 'user'],
  search: ['purpose', 'asset', 'user'],
  sort: { by: 'startsAt', direction: 'desc' },
  fields: { user: { label: 'Member' } },
  noOverlap: { per: 'asset', from: 'startsAt', to: 'endsAt' },
  calendar: { from: 'startsAt', to: 'endsAt' },
  editInList: ['purpose'],
})

const weeklySlot = defineModel('WeeklySlot', {
  title: ['name', 'asset', 'weekday'],
  list: ['asset', 'weekday', 'from', 'to', 'name'],
  sort: { by: 'weekday' },
  fields: { weekday: { order: ({ row }) => sql`ROW(${row.weekday}, ${row.from})` } },
  noOverlap: { per: 'asset', weekday: 'weekday', from: 'from', to: 'to' },
})

export const bookings = defineArea({ name: 'bookings', models: [asset, booking, weeklySlot] })
