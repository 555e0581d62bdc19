import type { Job } from '../src/schema/define-job.js'
import type { Catalog } from '../src/schema/model.js'
import { rollupJob } from './rollup.js'

/** The jobs that follow from the models' rules. */
export function engineJobs(catalog: Catalog): Job[] {
  const models = [...catalog.models.values()]
  return models.some(({ declaration }) => declaration.rollups) ? [rollupJob] : []
}
