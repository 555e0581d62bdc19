// Checked by `npm run typecheck`: each marked line must fail to compile.
import { defineModel } from '../../src/index.js'

// @ts-expect-error -- no such column
defineModel('Food', { expires: { at: 'expireAt' } })
// @ts-expect-error -- no such column
defineModel('Book', { softDelete: { at: 'removedAt' } })
// @ts-expect-error -- the child has no such column
defineModel('Ticket', { latest: { status: { over: 'log', field: 'subject' } } })
// @ts-expect-error -- no such reference
defineModel('Booking', { noOverlap: { per: 'room', from: 'startsAt', to: 'endsAt' } })
// @ts-expect-error -- the parent has no such column
defineModel('Participant', { touches: { event: 'place' } })
