import type { ReactNode } from 'react'
import { Link } from 'react-router-dom'
import type { DashboardAnswer, RecordCount } from '../../protocol/dashboard-protocol.js'
import type { ModelView } from '../../protocol/protocol.js'
import { offers } from '../actions/extras.js'
import { locale } from '../base/language.js'
import { listPath, modelPath } from '../base/paths.js'
import { findModel, state } from '../base/state.js'
import { inSentence, t } from '../base/translate.js'
import { Icon } from '../components/icon.js'
import { Section } from '../components/page.js'

export function Areas({ counts = {} }: Pick<DashboardAnswer, 'counts'>): ReactNode {
  return (
    <div className="areas">
      {state.areas.map(({ label, models }) => (
        <Section key={label} title={label || t('Records')}>
          <ul>
            {models
              .flatMap((name) => findModel(name) ?? [])
              .filter((model) => offers(model, 'list'))
              .map((model) => (
                <Entry key={model.name} model={model} size={counts[model.name]} />
              ))}
          </ul>
        </Section>
      ))}
    </div>
  )
}

function Entry({ model, size }: { model: ModelView; size?: RecordCount }): ReactNode {
  const adding = t('New {thing}', { thing: inSentence(model.label) })
  return (
    <li>
      <Link to={listPath(model.name)} title={model.help}>
        {model.single ? model.label : model.pluralLabel}
        {size && (
          <span className="count">{` ${size.count.toLocaleString(locale)}${size.isMore ? '+' : ''}`}</span>
        )}
      </Link>
      {model.can.create && !model.single && (
        <Link
          className="button quiet square"
          to={modelPath(model.name, 'new')}
          aria-label={adding}
          title={adding}
        >
          <Icon name="plus" />
        </Link>
      )}
    </li>
  )
}
