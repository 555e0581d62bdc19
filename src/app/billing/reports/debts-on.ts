import { sql, type Sql } from '../../../index.js'

/** What each account owed at the end of a day. Credit is negative. */
export function accountsOn(day: Sql): Sql {
  return sql`(
    SELECT "userId", currency, sum(amount) AS debt FROM (
      SELECT "userId", currency, total AS amount FROM "Invoice" WHERE "issuedOn" <= ${day}
      UNION ALL SELECT "userId", currency, -amount FROM "Payment" WHERE ${stood(day)}
      UNION ALL SELECT "userId", currency, -amount FROM "WriteOff" w JOIN "Invoice" i ON i.id = w."invoiceId"
        WHERE "bookedOn" <= ${day}
    ) entry GROUP BY 1, 2)`
}

/** What was left to pay on each invoice at the end of a day, by the rule of `billing_settle`. */
export function debtsOn(day: Sql): Sql {
  return sql`(
    WITH owing AS MATERIALIZED (
      SELECT i.*, a.debt, coalesce(first.id, i.id) AS place, coalesce(first."issuedOn", i."issuedOn") AS since
      FROM ${accountsOn(day)} a JOIN "Invoice" i USING ("userId", currency)
      LEFT JOIN LATERAL billing_first_issue(i."replacedInvoiceId") first ON TRUE
      WHERE a.debt > 0 AND i.total > 0
    ), claim AS (
      SELECT i.*, greatest(i.total
        + (SELECT coalesce(sum(total), 0) FROM "Invoice" WHERE "creditedInvoiceId" = i.id AND "issuedOn" <= ${day})
        - (SELECT coalesce(sum(amount), 0) FROM "WriteOff" WHERE "invoiceId" = i.id AND "bookedOn" <= ${day})
        - i.paid, 0) AS rest
      FROM (
        -- A payment that a reissue carried over counts for the earlier invoice too.
        SELECT *, sum((SELECT coalesce(sum(amount), 0) FROM "Payment" WHERE "invoiceId" = o.id AND ${stood(day)}))
          OVER (PARTITION BY place, "userId") AS paid
        FROM owing o
      ) i WHERE i."issuedOn" <= ${day}
    )
    SELECT id, currency, "dueOn", least(rest, greatest(debt + rest
      - sum(rest) OVER (PARTITION BY "userId", currency ORDER BY since DESC, place DESC, id DESC), 0)) AS amount
    FROM claim)`
}

function stood(day: Sql): Sql {
  return sql`"paidOn" <= ${day} AND ("reversedOn" <= ${day}) IS NOT TRUE`
}
