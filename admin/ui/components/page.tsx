import { useEffect, useId, type ReactNode } from 'react'
import { Link } from 'react-router-dom'
import { locale } from '../base/language.js'
import { state } from '../base/state.js'
import { t } from '../base/translate.js'
import { Icon } from './icon.js'

export interface Crumb {
  label: string
  to: string
}

interface PageProps {
  title: string
  /** Stands beside the title. */
  badges?: ReactNode
  help?: ReactNode
  /** The pages above this one. */
  trail?: Crumb[]
  actions?: ReactNode
  children?: ReactNode
}

export function Page(props: PageProps): ReactNode {
  const { title, badges, help, trail = [], actions, children } = props
  useEffect(() => {
    document.title = `${title} · ${state.brand.name}`
  }, [title])
  return (
    <div className="page">
      <header>
        <div className="heading">
          {trail.length > 0 && (
            <nav className="trail" aria-label={t('Breadcrumbs')}>
              {trail.map(({ label, to }) => (
                <Link key={to} to={to}>
                  <span>{label}</span>
                  <Icon name="right" />
                </Link>
              ))}
            </nav>
          )}
          <div className="buttons">
            <h1>{title}</h1>
            {badges}
          </div>
          {help && <p className="muted">{help}</p>}
        </div>
        {actions && <div className="buttons">{actions}</div>}
      </header>
      {children}
    </div>
  )
}

interface SectionProps {
  title: string
  count?: number
  actions?: ReactNode
  children: ReactNode
}

/** A card with a heading. */
export function Section({ title, count, actions, children }: SectionProps): ReactNode {
  const id = useId()
  return (
    <section className="card" aria-labelledby={id}>
      <header>
        <h2 id={id}>{title}</h2>
        {!!count && <span className="count">{count.toLocaleString(locale)}</span>}
        {actions && <div className="buttons">{actions}</div>}
      </header>
      {children}
    </section>
  )
}
