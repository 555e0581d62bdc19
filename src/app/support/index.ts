import { defineArea, defineModel, updateRecord, type RecordAction } from '../../index.js'

const ticket = defineModel('Ticket', {
  list: ['subject', 'status', 'user', 'lastEntryAt'],
  search: ['subject', 'user', 'log.note'],
  fields: { user: { label: 'Member' } },
  inline: { log: ['status', 'note'] },
  latest: { status: { over: 'log', field: 'status', by: 'createdAt' } },
  computed: { lastEntryAt: { max: 'createdAt', over: 'log' } },
})

const ticketEntry = defineModel('TicketEntry', {
  sidebar: false,
  label: 'Log entry',
  title: ['ticket', 'status'],
  list: ['createdAt', 'ticket', 'status', 'note'],
  sort: { by: 'createdAt', direction: 'desc' },
  fields: {
    createdAt: { label: 'Logged at', help: 'Left empty, it is the present moment.' },
    status: {
      choices: [
        { value: 'OPEN', label: 'Open', tone: 'bad' },
        { value: 'IN_PROGRESS', label: 'In progress', tone: 'warning' },
        { value: 'WAITING', label: 'Waiting', tone: 'neutral' },
        { value: 'CLOSED', label: 'Closed', tone: 'good' },
      ],
    },
  },
})

const message = defineModel('Message', {
  list: ['subject', 'sentAt', 'copyCount'],
  inline: { copies: true },
  fields: { sentAt: { help: 'Left empty, it is the present moment.' } },
  computed: { copyCount: { count: 'copies', label: 'Number of copies' } },
})

const messageCopy = defineModel('MessageCopy', {
  title: ['message', 'user'],
  fields: { user: { label: 'Member' } },
  actions: { moveToTrash: moveTo('TRASH'), moveToInbox: moveTo('INBOX') },
})

function moveTo(folder: string): RecordAction {
  return {
    on: 'record',
    when: (record) => record.folder !== folder,
    async run(context) {
      await updateRecord(context, 'MessageCopy', context.id, { folder })
      return `The message is in the ${folder.toLowerCase()}.`
    },
  }
}

export const support = defineArea({
  name: 'support',
  models: [ticket, ticketEntry, message, messageCopy],
})
