import type {
  ActionDeclaration,
  InputDeclaration,
  RecordActionContext,
  Values,
} from '../../../index.js'
import { formatDay, formatLastDay } from '../books/days.js'
import { amend, billBegunPeriods } from '../changes/amendment.js'
import { cancelAtPeriodEnd, cancelOn } from '../changes/cancel.js'
import { changePlan } from '../changes/change-plan.js'
import { pause, resume } from '../changes/pause.js'
import { withEffect } from './effect.js'
import { given } from './inputs.js'
import { ISSUES } from './reach.js'

const EMPTY_IS_TODAY = 'Leave it empty for today.'

export const membershipActions: Record<string, ActionDeclaration> = {
  runBillingNow: { job: 'billing', label: 'Run billing now', ...ISSUES },
  billNow: {
    help: 'Invoices every period of this membership that has begun.',
    when: ({ nextInvoiceOn }) => nextInvoiceOn !== null,
    ...withEffect(async (context) =>
      (await amend(context, context.id, billBegunPeriods)) > 0 ? '' : 'Nothing is due.',
    ),
  },
  changePlan: {
    help: 'Credits the unused days of the old plan and charges the new plan for them.',
    when: isRunning,
    inputs: {
      plan: { type: 'reference', target: 'Plan', label: 'New plan' },
      changesOn: day('First day on the new plan'),
    },
    ...withEffect(async (context) => {
      const { plan, changesOn } = context.input
      const change = { planId: String(plan), changesOn: given(changesOn) }
      return `The new plan applies from ${formatDay(await changePlan(context, context.id, change))}.`
    }),
  },
  pause: {
    help: 'Paused days are never billed. Those already invoiced are credited.',
    when: (record) => isRunning(record) && !record.hasPause,
    inputs: {
      pausedOn: day('First day of the pause'),
      resumesOn: day('First day after the pause', 'Leave it empty to pause until you resume it.'),
    },
    ...withEffect(async (context) => {
      const resumesOn = given(context.input.resumesOn)
      const days = { pausedOn: given(context.input.pausedOn), resumesOn }
      const from = formatDay(await pause(context, context.id, days))
      return `The pause begins on ${from}${resumesOn ? ` and is over on ${formatDay(resumesOn)}` : ''}.`
    }),
  },
  resume: {
    help: 'Billing goes on with the rest of the period. The paused days are not caught up.',
    when: (record) => isRunning(record) && record.hasPause === true,
    inputs: { resumesOn: day('First day after the pause') },
    ...withEffect(async (context) => {
      const resumesOn = await resume(context, context.id, given(context.input.resumesOn))
      return resumesOn
        ? `The pause is over on ${formatDay(resumesOn)}.`
        : 'The pause is called off.'
    }),
  },
  leave: {
    help: 'Ends the membership.',
    when: isRunning,
    bulk: false,
    inputs: {
      endsOn: lastDay('Leave it empty for the end of the period that has begun.'),
      unusedDays: unusedDays('keep'),
    },
    ...withEffect(async (context) =>
      given(context.input.endsOn)
        ? cancelAsAsked(context)
        : ending(await cancelAtPeriodEnd(context, context.id)),
    ),
  },
  cancelAtPeriodEnd: {
    label: 'Cancel at period end',
    help: 'The member keeps the period that has begun, and is not billed again.',
    when: isRunning,
    ...withEffect(async (context) => ending(await cancelAtPeriodEnd(context, context.id))),
  },
  cancelOnDate: {
    label: 'Cancel on a date',
    help: 'Ends the membership on any day, past or future.',
    inputs: {
      endsOn: lastDay('Leave it empty if that was yesterday.'),
      unusedDays: unusedDays('giveBack'),
    },
    ...withEffect(cancelAsAsked),
  },
}

async function cancelAsAsked(context: RecordActionContext): Promise<string> {
  const { id, input } = context
  const keepsFee = input.unusedDays === 'keep'
  return ending(await cancelOn(context, id, given(input.endsOn), { keepsFee }))
}

function unusedDays(initial: 'keep' | 'giveBack'): InputDeclaration {
  return {
    type: 'enum',
    label: 'Unused days of the last period',
    initial,
    choices: [
      { value: 'keep', label: 'Keep the fee' },
      { value: 'giveBack', label: 'Give them back' },
    ],
  }
}

function isRunning({ status }: Values): boolean {
  return status !== 'ended'
}

function day(label: string, help: string = EMPTY_IS_TODAY): InputDeclaration {
  return { type: 'date', label, help, optional: true }
}

function lastDay(help: string): InputDeclaration {
  return { ...day('Last day covered', help), widget: 'lastDay' }
}

function ending(endsOn: string): string {
  return `The last day covered is ${formatLastDay(endsOn)}.`
}
