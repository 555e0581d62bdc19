import type { ReactNode } from 'react'
import { Link } from 'react-router-dom'
import { t } from '../base/translate.js'
import { Button } from './button.js'
import { Empty } from './empty.js'
import { Page } from './page.js'

export function NotFound(): ReactNode {
  return (
    <Page title={t('Page not found')}>
      <div className="card">
        <Empty title={t('There is nothing at this address')} icon="search">
          <p>{t('The link may be old, or your role may not show this page.')}</p>
          <Link className="button" to="/">
            {t('Go to the home page')}
          </Link>
        </Empty>
      </div>
    </Page>
  )
}

export function Crashed(): ReactNode {
  return (
    <Page title={t('Something went wrong')}>
      <div className="card">
        <Empty title={t('This page could not be shown')} icon="warning">
          <Button onClick={() => location.reload()}>{t('Reload the page')}</Button>
        </Empty>
      </div>
    </Page>
  )
}
