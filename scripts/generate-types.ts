import { runPrisma } from './prisma-cli.js'

await runPrisma(['generate'])
