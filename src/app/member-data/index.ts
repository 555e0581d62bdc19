import { defineModel } from '../../index.js'
import { memberData } from './download.js'
import { reviewDuplicates } from './duplicates.js'
import { erase } from './erase.js'
import { merge } from './merge.js'

export const memberDataActions = defineModel('User', {
  actions: {
    reviewDuplicates,
    merge,
    downloadData: {
      on: 'record',
      label: 'Download all data',
      help: 'All that is stored about this member, as a file to give them.',
      role: 'admin',
      download: (context) => memberData(context, context.id),
    },
    erase,
  },
})
