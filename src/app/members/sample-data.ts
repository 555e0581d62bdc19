import { sql, type Context } from '../../index.js'

const FIRST_NAMES =
  'Amara Bruno Chloé Dmitri Elena Farid Greta Hugo Inés Jonas Keiko Liam Maya Nikos Olga Pablo Quinn Rosa Sven Tariq'
const LAST_NAMES = 'Okafor Lindqvist Moreau Petrov Rossi Haddad Novak Silva Tanaka Walsh Berger'
const TOWNS = 'Bristol Leeds Cardiff Bath York'
const INTERESTS = [
  'woodwork',
  'electronics',
  'pottery',
  'bicycle repair',
  'screen printing',
  'robotics',
]

export async function addSampleMembers({ db, now }: Context): Promise<void> {
  await db.execute(sql`
    INSERT INTO "User" (username, email, "fullName", address, "createdAt", "activatedAt", "lastSeenAt")
    SELECT username, username || '@example.org', first || ' ' || last,
      (n * 7 % 90 + 1) || E' Sample Street\n' || (string_to_array(${TOWNS}, ' '))[n % 5 + 1],
      joined, CASE WHEN n % 13 <> 0 THEN joined + interval '3 hours' END,
      CASE WHEN n % 13 <> 0 THEN ${now} - (n * n % 190) * interval '1 hour' END
    FROM generate_series(1, 48) n,
      LATERAL (SELECT (string_to_array(${FIRST_NAMES}, ' '))[n % 20 + 1] AS first,
        (string_to_array(${LAST_NAMES}, ' '))[n % 11 + 1] AS last,
        ${now} - (49 - n) * interval '11 days 5 hours' AS joined) person,
      LATERAL (SELECT translate(lower(first || '.' || last), 'é', 'e') AS username) account
    ORDER BY n`)
  await db.execute(sql`
    UPDATE "Profile" SET verified = id % 3 > 0,
      location = (string_to_array(${TOWNS}, ' '))[id % 5 + 1],
      "birthDate" = DATE '1965-03-14' + id * 263,
      bio = 'A sample member who comes for ' || (${INTERESTS}::text[])[id % 6 + 1] || '.'`)
}
