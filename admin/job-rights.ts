// The Jobs page must not be a way round the rights that a staff member has for a model.
import type { JobRun } from '../jobs/job-run.js'
import type { Context } from '../src/context.js'
import { Refusal } from '../src/refusal.js'
import { inSentence } from '../src/schema/words.js'
import { may } from '../src/staff/roles.js'

/** Asks for the role that each of the job's buttons asks for. */
export function requireJobRights({ catalog, staff }: Context, job: string): void {
  for (const { name, pluralLabel, declaration } of catalog.models.values()) {
    for (const action of Object.values(declaration.actions ?? {})) {
      if (!('job' in action) || action.job !== job || may(staff, name, action.role ?? 'editor'))
        continue
      throw new Refusal(`Your role for ${inSentence(pluralLabel)} does not allow this job.`, {
        kind: 'forbidden',
      })
    }
  }
}

export function visibleRun({ staff }: Pick<Context, 'staff'>, run: JobRun): JobRun {
  const errors = run.errors.map((error) =>
    !error.link || may(staff, error.link.model, 'viewer')
      ? error
      : { message: 'It concerns a record that you may not see.' },
  )
  return { ...run, errors }
}
