import { defineJob } from '../src/index.js'
import { previewRepair, repairTotals } from '../src/rules/repair-totals.js'

export const rollupJob = defineJob({
  name: 'rollup',
  label: 'Check totals',
  description: 'Corrects stored totals that differ from the rows behind them.',
  schedule: '5 * * * *',
  run: repairTotals,
  preview: previewRepair,
})
