import { Fragment, useState, type ReactNode } from 'react'
import { flushSync } from 'react-dom'
import { useSearchParams } from 'react-router-dom'
import type { ModelView, RecordView } from '../../protocol/protocol.js'
import { layoutOf } from '../base/state.js'
import { t } from '../base/translate.js'
import { Icon } from '../components/icon.js'
import { arrange, type Group, type Tab } from '../record/arrangement.js'
import { FirstRow } from './first-row.js'
import { fieldsOnForm, FormFields, LaidOutFields } from './form-fields.js'
import { inlineLists } from './inline-drafts.js'
import { InlineList } from './inline-list.js'
import type { Form } from './use-form.js'
import './form-tabs.css'

interface FormTabsProps {
  model: ModelView
  record?: RecordView
  form: Form
  /** How often a save was declined. Each time opens a tab that has an error. */
  refusals: number
}

/** Every tab stays in the page, so that what is half typed in one is kept. */
export function FormTabs({ refusals, ...props }: FormTabsProps): ReactNode {
  const { model, record, form } = props
  const [query] = useSearchParams()
  const layout = layoutOf(model, record ? 'edit' : 'new')
  const tabs = arrange(model, {
    fields: layout ? [] : fieldsOnForm(model, record),
    related: inlineLists(model, !record),
  })
  const holds = ({ groups }: Tab, name: string | null | undefined): boolean =>
    groups.some(({ fields, related }) => [...fields, ...related].some((part) => part.name === name))
  const hasErrors = (tab: Tab): boolean =>
    Object.entries(form.errors).some(([name, error]) => error && holds(tab, name.split('.')[0]))
  const asked = tabs.find((tab) => holds(tab, query.get('_add') ?? query.get('_rows')))
  const [chosen, setChosen] = useState({ key: asked?.key ?? query.get('tab'), refusals })
  if (chosen.refusals !== refusals) {
    setChosen({ key: tabs.find(hasErrors)?.key ?? chosen.key, refusals })
  }
  const open = tabs.find(({ key }) => key === chosen.key) ?? tabs[0]
  const draw = ({ label, fields, related }: Group, index: number): ReactNode => (
    <Fragment key={index}>
      <FormFields {...props} {...{ label, fields }} />
      {related.map((list) => {
        const rows = { related: list, rows: form.rows, onRows: form.setRows }
        return !record && list.newFields ? (
          <FirstRow key={list.name} {...rows} />
        ) : (
          <InlineList key={list.name} {...rows} parentId={record?.id} />
        )
      })}
    </Fragment>
  )
  return (
    <>
      {layout && <LaidOutFields {...props} layout={layout} />}
      {tabs.length > 1 && (
        <nav className="tabs" aria-label={t('Parts of this form')}>
          {tabs.map((tab) => (
            <button
              key={tab.key}
              type="button"
              className={hasErrors(tab) ? 'has-errors' : undefined}
              aria-current={tab === open}
              onClick={() => setChosen({ key: tab.key, refusals })}
            >
              {tab.label} {hasErrors(tab) && <Icon name="warning" />}
            </button>
          ))}
        </nav>
      )}
      {tabs.map((tab) => (
        <div
          key={tab.key}
          className="stack form-tab"
          hidden={tab !== open}
          // The browser can point at a half-typed date only once it is in sight.
          onInvalid={() => flushSync(() => setChosen({ key: tab.key, refusals }))}
        >
          {tab.groups.map(draw)}
        </div>
      ))}
    </>
  )
}
