import {
  Refusal,
  type RecordAction,
  type RecordActionContext,
  type Values,
} from '../../../index.js'
import { lockBooks } from '../books/books.js'
import { recordRefund, reversePayment } from '../books/payments.js'
import { balanceInWords, type Account } from './balance.js'
import { given } from './inputs.js'
import { PAYS } from './reach.js'
import { DETAILS, recording } from './recording.js'

export const refund: RecordAction = {
  on: 'record',
  lock: ({ db }) => lockBooks(db),
  label: 'Record refund',
  writes: ['Payment'],
  help: 'Records that you paid credit back to the member.',
  when: ({ amount }) => String(amount).startsWith('-'),
  inputs: {
    amount: { type: 'decimal', optional: true, help: 'Leave it empty for all the credit.' },
    ...DETAILS,
  },
  ...recording('refund', recordRefund, ({ record, input }: RecordActionContext) => {
    const credit = /^-(.+)/.exec(String(record.amount))?.[1]
    if (!credit) throw new Refusal('This member has no credit to refund.')
    return { ...accountOf(record), amount: given(input.amount) ?? credit }
  }),
}

export const reverse: RecordAction = {
  on: 'record',
  lock: ({ db }) => lockBooks(db),
  label: 'Reverse',
  ...PAYS,
  help: 'For a payment that bounced or was entered by mistake. It stays in the list, marked as reversed.',
  when: ({ reversedOn }) => !reversedOn,
  inputs: { reason: { type: 'text', optional: true, maxLength: 200 } },
  preview: async (context) => ({ summary: await reverseAs('will be', context) }),
  run: (context) => reverseAs('was', context),
}

async function reverseAs(verb: string, context: RecordActionContext): Promise<string> {
  const { id, record, input } = context
  if (!(await reversePayment(context, id, given(input.reason)))) {
    return 'This payment has already been reversed.'
  }
  return `The payment ${verb} reversed. ${await balanceInWords(context, accountOf(record))}`
}

function accountOf({ userId, currency }: Values): Account {
  return { userId: String(userId), currency: String(currency) }
}
