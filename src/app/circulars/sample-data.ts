import { createRecord, type Context } from '../../index.js'

export async function addSampleCircular(context: Context): Promise<void> {
  await createRecord(context, 'Circular', {
    subject: 'Our annual meeting',
    text: 'Dear {name},\n\nThe annual meeting is next month. Please send us your topics.\n\n{organisation}',
  })
}
