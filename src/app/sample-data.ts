import type { Context } from '../index.js'
import { addSampleBilling } from './billing/sample-data.js'
import { addSampleBookings } from './bookings/sample-data.js'
import { addSampleEvents } from './events/sample-data.js'
import { addSampleKitchen } from './kitchen/sample-data.js'
import { addSampleLibrary } from './library/sample-data.js'
import { addSampleMembers } from './members/sample-data.js'
import { addSampleNotes } from './notes/sample-data.js'
import { addSampleProjects } from './projects/sample-data.js'
import { addSampleSupport } from './support/sample-data.js'

/** An invented makerspace, dated relative to today. No person in it exists. */
export async function loadSampleData(context: Context): Promise<void> {
  const steps = [
    addSampleMembers,
    addSampleBilling,
    addSampleProjects,
    addSampleNotes,
    addSampleLibrary,
    addSampleBookings,
    addSampleEvents,
    addSampleKitchen,
    addSampleSupport,
  ]
  for (const step of steps) await step(context)
}
