import { defineArea, defineModel, definePanel, sql } from '../../index.js'

const food = defineModel('Food', {
  pluralLabel: 'Food',
  list: ['name', 'location', 'expiresAt'],
  sort: { by: 'expiresAt' },
  expires: { at: 'expiresAt', purgeAfter: { days: 7 } },
})

const order = defineModel('Order', {
  notify: true,
  list: ['name', 'user', 'wantedOn', 'items'],
  inline: { delivery: ['dueOn', 'deliveredAt'] },
  fields: {
    user: { label: 'Member' },
    foods: { label: 'Food set aside' },
    items: {
      rows: {
        description: { type: 'text', maxLength: 200 },
        quantity: { type: 'integer', initial: 1, min: 1 },
      },
    },
  },
})

const delivery = defineModel('Delivery', {
  sort: { by: 'dueOn', direction: 'desc' },
  allow: { create: false, delete: false },
  fields: { order: { editable: 'onCreate' } },
})

const deliveries = definePanel({
  name: 'deliveries',
  label: 'Deliveries in the next seven days',
  models: ['Order', 'Delivery'],
  async load({ db, today }) {
    const days = await db.query<{ date: string; count: number; quantity: number }>(sql`
      SELECT ${today} + ahead AS date, count(d.id)::int, coalesce(sum(quantity), 0)::float8 AS quantity
      FROM generate_series(0, 6) ahead
      LEFT JOIN "Delivery" d ON d."dueOn" = ${today} + ahead
      LEFT JOIN LATERAL (
        SELECT sum((item -> 'quantity')::numeric) AS quantity
        FROM "Order" o, jsonb_array_elements(o.items) item WHERE o.id = d."orderId"
      ) items ON true
      WHERE EXISTS (SELECT FROM "Delivery")
      GROUP BY ahead ORDER BY ahead`)
    const rows = days.map(({ date, count, quantity }) => [
      { value: { date }, link: { model: 'Delivery', filters: { dueOn: date } } },
      count,
      quantity,
    ])
    return rows.length > 0
      ? { table: { columns: ['Day', 'Deliveries', 'Items'], rows } }
      : undefined
  },
})

export const kitchen = defineArea({
  name: 'kitchen',
  models: [food, order, delivery],
  panels: [deliveries],
})
