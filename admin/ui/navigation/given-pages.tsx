import type { ReactNode } from 'react'
import { useParams } from 'react-router-dom'
import { PageComponent } from '../adminjs/hosted.js'
import { state } from '../base/state.js'
import { t } from '../base/translate.js'
import { NotFound } from '../components/dead-ends.js'
import { Page } from '../components/page.js'

/** AdminJS's `pages` that have something to show. */
export const givenPages = (state.pages ?? []).flatMap(({ component, ...page }) =>
  component ? [{ ...page, component, to: `/pages/${encodeURIComponent(page.name)}` }] : [],
)

export function GivenPage(): ReactNode {
  const { name } = useParams()
  const page = givenPages.find((each) => each.name === name)
  if (!page) return <NotFound />
  return (
    <Page title={page.label}>
      <PageComponent key={name} component={page.component} />
    </Page>
  )
}

export function GivenDashboard({ component }: { component: string }): ReactNode {
  return (
    <Page title={t('Home')}>
      <PageComponent component={component} />
    </Page>
  )
}
