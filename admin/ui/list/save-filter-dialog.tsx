import { useState, type FormEvent, type ReactNode } from 'react'
import type { SavedFilter } from '../../../src/saved-filters/saved-filter.js'
import type { FieldDescription, Values } from '../../../src/schema/description.js'
import { errorsOf, post, refusalOf, type Answer } from '../api.js'
import { Button } from '../components/button.js'
import { Callout } from '../components/callout.js'
import { Dialog } from '../components/dialog.js'
import { ReportView } from '../components/report.js'
import { notify } from '../layout/notices.js'
import { modelPath, withQuery } from '../paths.js'
import { fieldsNamed } from '../state.js'
import { t } from '../translate.js'
import { refresh, useAnswer } from '../use-answer.js'
import { draftsOf, valuesIn } from '../values/draft.js'
import { Field } from '../values/field.js'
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
  const [outcome, setOutcome] = useState<Answer>({})
  const [isBusy, setBusy] = useState(false)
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
  const errors = errorsOf(outcome)
  const refusal = (errors.name ? undefined : refusalOf(outcome)) ?? preview.error

  const submit = async (event: FormEvent): Promise<void> => {
    event.preventDefault()
    setBusy(true)
    const assignment = target && { field: target, value }
    const answer = await post<{ id: number }>(modelPath(model.name, 'saveFilter'), {
      id: filter?.id,
      name,
      isShared,
      criteria,
      assignment,
    })
    setBusy(false)
    setOutcome(answer)
    if (refusalOf(answer)) return
    notify(answer.notice)
    onClose()
    onQuery(withSaved(query, answer.id))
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
    <Dialog title={t('Save this filter')} onClose={onClose}>
      <form className="stack" onSubmit={(event) => void submit(event)}>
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
            onChange={(typed) => {
              setDraft({ ...draft, [field.name]: typed })
              setOutcome({})
            }}
          />
        )}
        {refusal && <Callout tone="bad">{refusal}</Callout>}
        {!refusal && preview.answer?.preview && (
          <div aria-live="polite" aria-busy={preview.isLoading}>
            <ReportView report={preview.answer.preview} />
          </div>
        )}
        <footer>
          <Button onClick={onClose}>{t('Cancel')}</Button>
          <Button kind="primary" type="submit" isBusy={isBusy}>
            {t('Save')}
          </Button>
        </footer>
      </form>
    </Dialog>
  )
}

function question(label: string, more: Partial<FieldDescription>): FieldDescription {
  const shape = {
    type: 'text',
    isList: false,
    nullable: false,
    required: false,
    editable: 'always',
  } as const
  return { ...shape, name: label, label, sortable: false, filterable: false, ...more }
}
