import type { Context } from '../index.js'
import { addSampleBilling } from './billing/sample-data.js'
import { addSampleLibrary } from './library/sample-data.js'
import { addSampleMembers } from './members/sample-data.js'
import { addSampleNotes } from './notes/sample-data.js'
import { addSampleProjects } from './projects/sample-data.js'

/** An invented makerspace, dated relative to today. No person in it exists. */
export async function loadSampleData(context: Context): Promise<void> {
  const steps = [
    addSampleMembers,
    addSampleBilling,
    addSampleProjects,
    addSampleNotes,
    addSampleLibrary,
  ]
  for (const step of steps) await step(context)
}
