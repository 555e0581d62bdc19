-- Every Monday from the first sign-up to the last, wide enough for any zone. The database does not
-- know the organisation's zone, so the count of each week stands in the view's declaration.
CREATE VIEW "SignUpWeek" AS
SELECT generate_series(
  date_trunc('week', min("createdAt") AT TIME ZONE 'UTC' - interval '12 hours'),
  max("createdAt") AT TIME ZONE 'UTC' + interval '14 hours',
  interval '1 week'
)::date AS "startsOn"
FROM "User" WHERE isfinite("createdAt");
