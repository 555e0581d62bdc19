import { useState, type ReactNode } from 'react'
import { Outlet, ScrollRestoration } from 'react-router-dom'
import { Dialog } from '../components/dialog.js'
import { IconButton } from '../components/button.js'
import { t } from '../translate.js'
import { Notices } from './notices.js'
import { Brand, Sidebar } from './sidebar.js'
import { SignInAgain } from './sign-in-again.js'

export function Layout(): ReactNode {
  const [drawerIsOpen, setDrawerOpen] = useState(false)
  const closeDrawer = (): void => setDrawerOpen(false)
  return (
    <div className="layout">
      <a className="skip-link button" href="#content">
        {t('Skip to the content')}
      </a>
      <header className="top-bar">
        <IconButton icon="menu" label={t('Menu')} onClick={() => setDrawerOpen(true)} />
        <Brand />
      </header>
      <aside className="side">
        <Brand />
        <Sidebar />
      </aside>
      {drawerIsOpen && (
        <Dialog title={t('Menu')} className="drawer" onClose={closeDrawer} closesOutside>
          <Sidebar onNavigate={closeDrawer} />
        </Dialog>
      )}
      <main id="content" tabIndex={-1}>
        <Outlet />
      </main>
      <Notices />
      <SignInAgain />
      <ScrollRestoration />
    </div>
  )
}
