import { Component, useMemo, type ReactNode } from 'react'
import { useLocation, useNavigate } from 'react-router-dom'
import { follow } from '../base/follow.js'
import { state } from '../base/state.js'
import { t } from '../base/translate.js'
import { refresh } from '../base/use-answer.js'
import type { ActionProps, Host, LayoutProps, Navigation } from './contract.js'
import { useHost } from './load.js'
import './hosted.css'

/** `onDone` is called when the component leads to another page, just before it opens. */
export function ActionComponent({
  onDone,
  ...props
}: ActionProps & { onDone?: () => void }): ReactNode {
  const key = [props.model.name, props.action, props.record?.id].join()
  return (
    <Hosted key={key} onLeave={onDone}>
      {({ Action }) => <Action {...props} />}
    </Hosted>
  )
}

export function PageComponent({ component }: { component: string }): ReactNode {
  return <Hosted key={component}>{({ Page }) => <Page component={component} />}</Hosted>
}

/** An action's `layout`: the design system's boxes around Duebook's own fields. */
export function HostedLayout(props: LayoutProps): ReactNode {
  return <Hosted>{({ Layout }) => <Layout {...props} />}</Hosted>
}

interface HostedProps {
  onLeave?: () => void
  children: (host: Host) => ReactNode
}

export function Hosted({ onLeave, children }: HostedProps): ReactNode {
  const { host, hasFailed } = useHost()
  const navigation = useNavigation(onLeave)
  if (hasFailed) return <Fault>{t('This part could not be loaded. Please reload the page.')}</Fault>
  if (!host) return <span className="muted">{t('Loading…')}</span>
  return (
    <div className="hosted">
      <Boundary>
        <host.Providers navigation={navigation}>{children(host)}</host.Providers>
      </Boundary>
    </div>
  )
}

function useNavigation(onLeave?: () => void): Navigation {
  const navigate = useNavigate()
  const here = useLocation()
  const location = useMemo(() => ({ ...here, pathname: state.rootPath + here.pathname }), [here])
  const go: Navigation['go'] = (to, options) => {
    if (typeof to === 'number') return navigate(to)
    const url = new URL(to, window.location.href)
    // AdminJS's way to have a page load its records again.
    const isStale = url.searchParams.has('refresh')
    url.searchParams.delete('refresh')
    if (isStale || url.pathname !== location.pathname || !url.search) onLeave?.()
    follow(url.href, navigate, options)
    if (isStale) refresh()
  }
  return { location, go }
}

class Boundary extends Component<{ children: ReactNode }, { hasFailed: boolean }> {
  override state = { hasFailed: false }

  static getDerivedStateFromError(): { hasFailed: boolean } {
    return { hasFailed: true }
  }

  override render(): ReactNode {
    if (!this.state.hasFailed) return this.props.children
    return (
      <Fault>{t('This part could not be shown. Please tell whoever looks after this site.')}</Fault>
    )
  }
}

function Fault({ children }: { children: ReactNode }): ReactNode {
  return (
    <span className="error" role="alert">
      {children}
    </span>
  )
}
