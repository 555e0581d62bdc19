import { useEffect, useRef, useState, type ReactNode } from 'react'
import { Link, NavLink, useLocation } from 'react-router-dom'
import { ACCOUNT } from '../base/paths.js'
import { state } from '../base/state.js'
import { t } from '../base/translate.js'
import { IconButton } from '../components/button.js'
import { GivenIcon } from '../components/given-icon.js'
import { Icon } from '../components/icon.js'
import { givenPages } from '../navigation/given-pages.js'
import { screens } from '../navigation/screens.js'
import { ROLE_NAMES } from '../staff/role-names.js'
import { AreaGroups } from './area-group.js'
import { LanguageMenu } from './language-menu.js'
import { isDark, switchTheme } from './theme.js'

export function Brand(): ReactNode {
  const { name, icon, logo } = state.brand
  return (
    <Link className="brand" to="/">
      {icon && <img src={icon} alt="" width={24} height={24} />}
      {logo ? <img className="logo" src={logo} alt={name} /> : name}
    </Link>
  )
}

export function Sidebar({ onNavigate }: { onNavigate?: () => void }): ReactNode {
  const element = useRef<HTMLElement>(null)
  const { pathname } = useLocation()
  useEffect(() => {
    // Its area may have to open first.
    const frame = requestAnimationFrame(() =>
      element.current?.querySelector('.active')?.scrollIntoView({ block: 'nearest' }),
    )
    return () => cancelAnimationFrame(frame)
  }, [pathname])
  const linksAt = (place?: 'account'): ReactNode =>
    screens.map(
      ({ path, link }) =>
        link &&
        link.place === place && (
          <NavLink key={path} to={path} onClick={onNavigate}>
            <Icon name={link.icon} />
            {link.label}
          </NavLink>
        ),
    )
  return (
    <>
      <nav ref={element} className="sidebar" aria-label={t('Main')}>
        <NavLink to="/" end onClick={onNavigate}>
          <Icon name="home" />
          {t('Home')}
        </NavLink>
        {linksAt()}
        {givenPages.map(({ to, icon, label }) => (
          <NavLink key={to} to={to} onClick={onNavigate}>
            <GivenIcon name={icon} or={<Icon name="bookmark" />} />
            {label}
          </NavLink>
        ))}
        <AreaGroups onNavigate={onNavigate} />
      </nav>
      <div className="account">
        <div className="sidebar">{linksAt('account')}</div>
        {state.languages.length > 1 && <LanguageMenu />}
        <Account onNavigate={onNavigate} />
      </div>
    </>
  )
}

function Account({ onNavigate }: { onNavigate?: () => void }): ReactNode {
  const [dark, setDark] = useState(isDark)
  const toggle = (): void => {
    switchTheme()
    setDark(isDark())
  }
  return (
    <form method="post" action={`${state.rootPath}/logout`}>
      <Link to={ACCOUNT} title={state.staff.email} onClick={onNavigate}>
        {state.staff.email}
        <small>{ROLE_NAMES[state.staff.role]}</small>
      </Link>
      <IconButton
        icon={dark ? 'sun' : 'moon'}
        label={dark ? t('Use the light theme') : t('Use the dark theme')}
        onClick={toggle}
      />
      <IconButton icon="signOut" label={t('Sign out')} type="submit" />
    </form>
  )
}
