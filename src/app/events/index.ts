import { createRecord, defineArea, defineModel, flag, Refusal, sql } from '../../index.js'

const event = defineModel('Event', {
  list: ['name', 'heldOn', 'isBookable', 'participantCount', 'participantsChangedAt'],
  sort: { by: 'heldOn', direction: 'desc' },
  calendar: { from: 'heldOn' },
  editInList: ['heldOn'],
  inline: { participants: ['user', 'place'] },
  fields: { isOpen: { label: 'Opened by staff' } },
  computed: {
    isBookable: flag(({ row, today }) => sql`${row.isOpen} AND ${row.heldOn} > ${today}`, {
      label: 'Bookable',
    }),
    participantCount: { count: 'participants', label: 'Participants' },
  },
  actions: {
    bookMember: {
      on: 'record',
      reads: ['User'],
      writes: ['Participant'],
      label: 'Book a member',
      when: ({ isBookable }) => isBookable === true,
      inputs: { user: { type: 'reference', target: 'User', label: 'Member' } },
      async run(context) {
        await createRecord(context, 'Participant', { event: context.id, user: context.input.user })
        return 'The member is booked.'
      },
    },
  },
})

const participant = defineModel('Participant', {
  sidebar: false,
  title: ['user', 'event'],
  sort: { by: 'place' },
  touches: { event: 'participantsChangedAt' },
  fields: {
    user: { label: 'Member' },
    place: { order: ({ row }) => sql`nullif(${row.place}, 0)` },
  },
  // The lock makes a booking wait for staff who are closing the event.
  async beforeSave({ db, today, before, changes }) {
    if (changes.event === undefined) return
    const [held] = await db.query<{ isOpen: boolean; isAhead: boolean }>(sql`
      SELECT "isOpen", "heldOn" > ${today} AS "isAhead" FROM "Event" WHERE id = ${changes.event} FOR NO KEY UPDATE`)
    const isResult = Number(changes.place ?? before?.place) > 0
    if (!held || (held.isAhead ? held.isOpen : isResult)) return
    throw new Refusal(
      held.isAhead
        ? 'This event is closed for booking.'
        : 'Booking ended when the event’s day began. Only a result, with a place, can be added.',
    )
  },
})

const openingHours = defineModel('OpeningHours', {
  pluralLabel: 'Opening hours',
  title: 'openOn',
  list: ['openOn', 'opens', 'closes', 'isOverride', 'reason'],
  search: ['reason'],
  sort: { by: 'openOn' },
  fields: { openOn: { label: 'Date' }, isOverride: { label: 'Override' } },
  hideWhen: ['isOverridden'],
  computed: {
    isOverridden: flag(
      ({ row }) => sql`NOT ${row.isOverride} AND EXISTS (
        SELECT FROM "OpeningHours" WHERE "openOn" = ${row.openOn} AND "isOverride")`,
      { label: 'Overridden' },
    ),
  },
})

export const events = defineArea({ name: 'events', models: [event, participant, openingHours] })
