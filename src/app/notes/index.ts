import { createRecord, defineArea, defineModel } from '../../index.js'

const note = defineModel('Note', {
  lock: true,
  inline: { lines: ['text'] },
  list: ['title', 'lineCount', 'createdAt', 'lockedBy', 'lockedUntil'],
  search: ['title', 'lines.text'],
  fields: { createdAt: { editable: 'never' } },
  computed: { lineCount: { count: 'lines', label: 'Number of lines' } },
  actions: {
    appendLine: {
      on: 'record',
      writes: ['NoteLine'],
      inputs: { text: { type: 'text', widget: 'textarea' } },
      async run(context) {
        await createRecord(context, 'NoteLine', { note: context.id, text: context.input.text })
        return 'The line was added.'
      },
    },
  },
})

const noteLine = defineModel('NoteLine', {
  sidebar: false,
  sort: { by: 'id', direction: 'asc' },
  fields: { createdAt: { editable: 'never' } },
})

export const notes = defineArea({ name: 'notes', models: [note, noteLine] })
