import { useState, type ReactNode } from 'react'
import type { SavedFilter } from '../../../src/saved-filters/saved-filter.js'
import type { Values } from '../../../src/schema/declarations/description.js'
import { modelPath, withQuery } from '../base/paths.js'
import { fieldsNamed } from '../base/state.js'
import { t } from '../base/translate.js'
import { refresh, useAnswer } from '../base/use-answer.js'
import { Callout } from '../components/callout.js'
import { ReportView } from '../components/report.js'
import { PostDialog } from '../runs/post-dialog.js'
import { draftsOf, valuesIn } from '../values/draft.js'
import { Field } from '../values/field.js'
import { question } from '../values/question.js'
import type { Filtering } from './filter-chip.js'
import { criteriaIn, queryOf, withSaved } from './saved-criteria.js'

interface SaveFilterProps extends Filtering {
  /** Absent for a new one. */
  filter?: SavedFilter
  assignable: string[]
  onClose: () => void
}

/** Saves what the list shows now. */
export function SaveFilterDialog(props: SaveFilterProps): ReactNode {
  const { model, query, onQuery, filter, assignable, onClose } = props
  const start = filter?.assignment
  const [name, setName] = useState(filter?.name ?? '')
  const [isShared, setShared] = useState(filter?.isShared ?? false)
  const [target, setTarget] = useState(start?.field)
  const [draft, setDraft] = useState<Values>(() =>
    start ? draftsOf(model.fields, { [start.field]: start.value }) : {},
  )
  const fields = fieldsNamed(model, assignable)
  const field = fields.find((candidate) => candidate.name === target)
  const value = field && valuesIn([field], draft)[field.name]
  const criteria = criteriaIn(query)
  const previewPath = modelPath(model.name, 'previewAssignment', queryOf(criteria))
  const preview = useAnswer(
    value === undefined || value === null
      ? undefined
      : withQuery(previewPath, { field: target, value: String(value) }),
    { delayMs: 250 },
  )
  const open = ({ id }: { id?: number }): void => {
    onQuery(withSaved(query, id))
    refresh()
  }
  const choices = [
    { value: '', label: t('Nothing') },
    ...fields.map(({ name, label }) => ({ value: name, label })),
  ]
  const filling = t(
    'Every few minutes, matching records in which this field is empty get a value. What staff chose or emptied stays.',
  )
  return (
    <PostDialog<{ id: number }>
      title={t('Save this filter')}
      verb={t('Save')}
      path={modelPath(model.name, 'saveFilter')}
      body={{
        id: filter?.id,
        name,
        isShared,
        criteria,
        assignment: target && { field: target, value },
      }}
      marks={['name']}
      onClose={onClose}
      onDone={open}
    >
      {(errors, isRefused) => (
        <>
          <Field
            field={question(t('Name'), { required: true })}
            value={name}
            error={errors.name}
            onChange={(typed) => setName(String(typed ?? ''))}
          />
          <div className="choices">
            <label>
              <input
                type="checkbox"
                checked={isShared || !!target}
                disabled={!!target}
                onChange={({ target }) => setShared(target.checked)}
              />
              {t('Share it with all staff')}
            </label>
          </div>
          {(fields.length > 0 || start) && (
            <Field
              field={question(t('Fill in automatically'), { type: 'enum', choices, help: filling })}
              value={target ?? null}
              onChange={(chosen) => setTarget(chosen ? String(chosen) : undefined)}
            />
          )}
          {field && (
            <Field
              key={field.name}
              field={{
                ...field,
                label: t('With the value'),
                help: undefined,
                nullable: false,
                required: true,
              }}
              value={draft[field.name] ?? null}
              titles={
                start?.title && start.field === target
                  ? { [String(start.value)]: start.title }
                  : undefined
              }
              onChange={(typed) => setDraft({ ...draft, [field.name]: typed })}
            />
          )}
          {!isRefused && preview.error && <Callout tone="bad">{preview.error}</Callout>}
          {!isRefused && !preview.error && preview.answer?.preview && (
            <div aria-live="polite" aria-busy={preview.isLoading}>
              <ReportView report={preview.answer.preview} />
            </div>
          )}
        </>
      )}
    </PostDialog>
  )
}
