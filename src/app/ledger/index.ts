import { defineArea, defineModel } from '../../index.js'

const transaction = defineModel('Transaction', {
  title: ['account', 'date'],
  list: ['account', 'date', 'amount', 'info', 'category'],
  sort: { by: 'date', direction: 'desc' },
  search: ['account', 'info', 'category'],
})

const category = defineModel('Category', {
  sort: { by: 'name' },
  computed: {
    transactionCount: { count: 'transactions', label: 'Number of transactions' },
    balance: { sum: 'amount', over: 'transactions' },
  },
})

export const ledger = defineArea({ name: 'ledger', models: [transaction, category] })
