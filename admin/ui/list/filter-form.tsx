import { useEffect, useRef, useState, type FormEvent, type ReactNode } from 'react'
import type { FieldDescription, Value } from '../../../src/schema/declarations/description.js'
import type { FieldView, ModelView } from '../../protocol/protocol.js'
import { t } from '../base/translate.js'
import { Button } from '../components/button.js'
import { numberAsSent } from '../values/draft.js'
import { Field } from '../values/field.js'
import { daysShown, dayStored } from '../values/last-day.js'
import { isNumeric } from '../values/record-values.js'
import { isAboutDays } from './filter-words.js'
import type { Conditions } from './filters.js'
import { HostedFilter } from './hosted-filter.js'
import { PeriodFields } from './period-fields.js'
import { periodOf, rangeOf } from './periods.js'

interface FilterFormProps {
  /** The one that has the field. */
  model: ModelView
  field: FieldView
  /** A flag that hides its rows unless the filter names it, so “Either” must name both values. */
  hides?: boolean
  start: Conditions
  titles?: Record<string, string>
  onApply: (conditions: Conditions) => void
  onAlternative?: (conditions: Conditions) => void
}

export function FilterForm(props: FilterFormProps): ReactNode {
  const { model, field, hides, titles, onApply, onAlternative } = props
  const isHosted = !!field.components?.filter
  const start = daysShown(field, props.start)
  const hasPeriods = isAboutDays(field) && !isHosted
  const [period, setPeriod] = useState(() => (hasPeriods ? periodOf(start) : undefined))
  const [conditions, setConditions] = useState<Conditions>(period ? { empty: start.empty } : start)
  const element = useRef<HTMLFormElement>(null)
  useEffect(() => element.current?.querySelector<HTMLElement>('input, select')?.focus(), [])
  const change = (operator: string, value: Value): void => {
    const values = [value].flat().flatMap((item) => (item || item === false ? [String(item)] : []))
    setConditions({ ...conditions, [operator]: values })
  }
  const tidy = (value: string): string => (isNumeric(field) ? numberAsSent(value, field) : value)
  const given = Object.entries(
    period ? { empty: conditions.empty, ...rangeOf(period) } : conditions,
  ).flatMap(([operator, values]) =>
    values?.length
      ? [[operator, values.map((value) => dayStored(field, tidy(value)))] as const]
      : [],
  )
  const apply = (event: FormEvent): void => {
    event.preventDefault()
    onApply(
      hides && !conditions['']?.length ? { '': ['true', 'false'] } : Object.fromEntries(given),
    )
  }
  const questions =
    field.inputs ?? questionsFor(field).filter(({ name }) => !period || name === 'empty')
  return (
    <form ref={element} className="stack filter-form" onSubmit={apply}>
      <h2>{field.label}</h2>
      {field.inputs && field.help && <p className="muted">{field.help}</p>}
      {isHosted && <HostedFilter {...{ model, field, conditions }} onChange={setConditions} />}
      {hasPeriods && <PeriodFields period={period} onChange={setPeriod} />}
      {!isHosted &&
        questions.map((question) => {
          const values = conditions[question.name] ?? []
          const only = values.length === 1 ? values[0]! : null
          return (
            <Field
              key={question.name}
              field={question}
              titles={titles}
              value={
                question.isList
                  ? values
                  : question.type === 'boolean' && only
                    ? only === 'true'
                    : only
              }
              onChange={(value) => change(question.name, value)}
            />
          )
        })}
      <div className="buttons">
        <Button kind="primary" type="submit">
          {t('Apply')}
        </Button>
        {onAlternative && (
          <Button
            disabled={given.length === 0}
            title={t('Add another condition that may hold instead')}
            onClick={() => onAlternative(Object.fromEntries(given))}
          >
            {t('Or…')}
          </Button>
        )}
      </div>
    </form>
  )
}

/** What to ask about a field. Each question is named after its operator. */
function questionsFor({
  props: _props,
  hideLabel: _hideLabel,
  ...field
}: FieldView): FieldDescription[] {
  const ask = (
    name: string,
    label: string,
    more?: Partial<FieldDescription>,
  ): FieldDescription => ({
    ...field,
    ...{ name, label, isList: false, required: false, nullable: false },
    ...{ help: undefined, widget: undefined, maxLength: undefined, ...more },
  })
  const yesOrNo = (name: string, label: string, yes: string, no: string): FieldDescription =>
    ask(name, label, {
      type: 'enum',
      choices: [
        { value: '', label: t('Either') },
        { value: 'true', label: yes },
        { value: 'false', label: no },
      ],
    })
  const presence = field.isList
    ? yesOrNo('empty', t('Empty or not'), t('There are none'), t('There is at least one'))
    : yesOrNo('empty', t('Empty or not'), t('Is empty'), t('Has a value'))
  const isState = field.editable === 'never' && field.choices?.some(({ tone }) => tone)
  const last = !field.isVirtual && (field.isList || (field.nullable && !isState)) ? [presence] : []
  if (field.isVirtual && field.type === 'text' && !field.choices) return [ask('', t('Contains'))]
  if (field.type === 'bytes' || (field.target && field.isList && field.editable === 'never'))
    return [presence]
  if (field.type === 'boolean') return [yesOrNo('', t('Is'), t('Yes'), t('No')), ...last]
  if (field.choices || field.type === 'reference') {
    return [ask('', t('Any of'), { isList: true }), ...last]
  }
  if (field.isList && !isAboutDays(field)) return [ask('', t('Includes')), ...last]
  if (field.type === 'uuid') return [ask('', t('Is')), ...last]
  if (field.type === 'text' || field.type === 'json') {
    return [
      ask('', t('Contains'), { type: 'text' }),
      ask('not', t('Does not contain'), { type: 'text' }),
      ...last,
    ]
  }
  return [ask('from', t('From')), ask('to', t('Up to and including')), ...last]
}
