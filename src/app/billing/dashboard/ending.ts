import { definePanel, listedRows, sql, type Link } from '../../../index.js'

interface Ending {
  id: string
  member: string
  plan: string
  lastDay: string
}

const SOON = 7
const HORIZON = 30
const MOST_ROWS = 6

export const endingMemberships = definePanel({
  name: 'endingMemberships',
  label: 'Memberships about to end',
  models: ['Membership', 'Plan', 'User'],
  async load(context) {
    const { db } = context
    const ending = listedRows(context, endingWithin(HORIZON))
    const [counts] = await db.query<{ soon: number; all: number }>(sql`
      SELECT (SELECT count(*)::int FROM ${listedRows(context, endingWithin(SOON))} m) AS soon,
        (SELECT count(*)::int FROM ${ending} m) AS all
      WHERE EXISTS (SELECT FROM "Membership")`)
    if (!counts) return undefined
    if (counts.all === 0) return { note: `No membership ends within ${HORIZON} days.` }
    const first = await db.query<Ending>(sql`
      SELECT m.id::text, concat_ws(' · ', nullif(u."fullName", ''), u.username) AS member, p.name AS plan,
        m."endsOn" - 1 AS "lastDay"
      FROM (SELECT * FROM ${ending} m ORDER BY "endsOn", id LIMIT ${MOST_ROWS}) m
      JOIN "User" u ON u.id = m."userId" JOIN "Plan" p ON p.id = m."planId"
      ORDER BY m."endsOn", m.id`)
    return {
      figures: [
        { label: `Within ${SOON} days`, value: counts.soon, link: endingWithin(SOON) },
        { label: `Within ${HORIZON} days`, value: counts.all, link: endingWithin(HORIZON) },
      ],
      table: {
        columns: ['Member', 'Plan', 'Last day'],
        rows: first.map(({ id, member, plan, lastDay }) => [
          { value: member, link: { model: 'Membership', id } },
          plan,
          { date: lastDay },
        ]),
      },
      note: counts.all > MOST_ROWS ? `The table shows the first ${MOST_ROWS}.` : undefined,
    }
  },
})

function endingWithin(days: number): Link {
  const filters = { 'endsOn~~from': 'today+1', 'endsOn~~to': `today+${days}` }
  return { model: 'Membership', filters }
}
