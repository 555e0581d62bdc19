import { createRecord, type Context } from '../../index.js'

const NOTES = {
  'About this sample data': [
    'Every member, invoice and payment here is invented.',
    'Change whatever you like.',
  ],
  'Front desk handover': [
    'The laser cutter needs a new filter.',
    'A parcel for the pottery group is behind the desk.',
  ],
  'Agenda for the next committee meeting': [
    'Dues for next year',
    'Opening hours over the holidays',
  ],
}

export async function addSampleNotes(context: Context): Promise<void> {
  for (const [title, lines] of Object.entries(NOTES)) {
    await createRecord(context, 'Note', { title, lines: lines.map((text) => ({ text })) })
  }
}
