import { defineArea, defineModel } from '../../index.js'

const book = defineModel('Book', {
  list: ['title', 'pages', 'shelfCode'],
  softDelete: { at: 'deletedAt' },
})

const readingStats = defineModel('ReadingStats', {
  rollups: { totalPagesRead: { sum: 'pagesRead', over: 'reads' } },
  inline: { reads: true },
  fields: { user: { label: 'Member' } },
})

const bookRead = defineModel('BookRead', {
  title: ['stats', 'book'],
  fields: { stats: { label: 'Reader' } },
})

export const library = defineArea({
  name: 'library',
  models: [book, readingStats, bookRead],
})
