import { purgesOf } from '../src/rules/purge-plan.js'
import type { Job } from '../src/schema/define-job.js'
import type { Catalog } from '../src/schema/model.js'
import { mailJob } from './mail.js'
import { purgeJob } from './purge.js'
import { rollupJob } from './rollup.js'

/** The jobs that follow from the models' rules and the declared mails. */
export function engineJobs({ models, mails }: Catalog): Job[] {
  const hasRollups = [...models.values()].some(({ declaration }) => declaration.rollups)
  const hasPurges = [...models.values()].some((model) => purgesOf(model).length > 0)
  return [
    ...(hasRollups ? [rollupJob] : []),
    ...(hasPurges ? [purgeJob] : []),
    ...(mails.length > 0 ? [mailJob] : []),
  ]
}
