import { sql, type Context } from '../../index.js'

export async function addSampleKitchen({ db, now, today }: Context): Promise<void> {
  await db.execute(sql`
    INSERT INTO "Food" (name, location, "expiresAt")
    SELECT name, location, date_trunc('hour', ${now}) + hours * interval '1 hour'
    FROM (VALUES ('Oat milk', 'Fridge', 50), ('Sandwiches', 'Fridge', 6), ('Apples', 'Fruit bowl', 200),
      ('Coffee beans', 'Cupboard', 2100), ('Lemon cake', 'Counter', 30), ('Yoghurt', 'Fridge', -20),
      ('Soup', 'Fridge', -75)) sample(name, location, hours)`)
  await db.execute(sql`
    INSERT INTO "Order" (name, "userId", "wantedOn", items)
    SELECT name, (SELECT id FROM "User" ORDER BY id OFFSET ahead + 3 LIMIT 1), ${today} + ahead,
      jsonb_build_array(jsonb_build_object('description', item, 'quantity', quantity),
        jsonb_build_object('description', 'Pot of tea', 'quantity', 2))
    FROM (VALUES ('Repair café', -3, 'Scones', 20), ('Committee meeting', 1, 'Sandwiches', 8),
      ('Pottery course', 1, 'Soup and bread', 12), ('Open evening', 4, 'Pizza', 6)) sample(name, ahead, item, quantity)`)
  await db.execute(
    sql`UPDATE "Delivery" SET "deliveredAt" = ${now} - interval '3 days' WHERE "dueOn" < ${today}`,
  )
  await db.execute(sql`
    INSERT INTO "_FoodToOrder" ("A", "B") SELECT f.id, o.id FROM "Food" f, "Order" o
    WHERE f.name IN ('Oat milk', 'Lemon cake') AND o.name = 'Committee meeting'`)
}
