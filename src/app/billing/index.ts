import { defineArea, defineModel } from '../../index.js'

export const billing = defineArea({
  name: 'billing',
  models: [defineModel('Membership'), defineModel('Plan'), defineModel('Invoice')],
})
