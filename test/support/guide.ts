import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { packageRoot } from '../../src/base/paths.js'

const textOf = (page: string) => readFileSync(join(packageRoot, 'docs', page), 'utf8')
const guide = textOf('your-schema.md')

/** A page's examples, by the file name in their first line. */
export function examplesIn(page: string) {
  const blocks = textOf(page).matchAll(/^```\w+\n(?:\/\/|--) (\S+)\n([^]*?)^```/gm)
  return Object.fromEntries([...blocks].map(([, name, text]) => [name, text])) as Record<
    string,
    string
  >
}

export const examples = examplesIn('your-schema.md')

/** The arguments of the guide's `npx duebook` commands. */
export const commands = [...guide.matchAll(/npx duebook (.+)/g)].map(([, line]) => line!.split(' '))

export const guideTables = `
  CREATE TABLE "Tool" (id serial PRIMARY KEY, name text NOT NULL);
  CREATE TABLE "Loan" (id serial PRIMARY KEY, "toolId" int NOT NULL REFERENCES "Tool",
    email text NOT NULL, "dueOn" date NOT NULL, "returnedOn" date);
  INSERT INTO "Tool" (name) VALUES ('Ladder');
  INSERT INTO "Loan" ("toolId", email, "dueOn", "returnedOn") VALUES
    (1, 'late@example.org', '2001-01-01', NULL),
    (1, 'back@example.org', '2001-01-01', '2001-01-01'),
    (1, 'early@example.org', '2999-01-01', NULL)`

export function writeFiles(folder: string, files: Record<string, string>) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), text)
  }
}
