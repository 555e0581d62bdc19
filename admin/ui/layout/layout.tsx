import { useState, type ReactNode } from 'react'
import { Outlet, ScrollRestoration } from 'react-router-dom'
import { t } from '../base/translate.js'
import { useShortcut } from '../base/use-shortcut.js'
import { IconButton } from '../components/button.js'
import { Dialog } from '../components/dialog.js'
import { Icon } from '../components/icon.js'
import { SearchDialog } from '../search/search-dialog.js'
import { Notices } from './notices.js'
import { Brand, Sidebar } from './sidebar.js'
import { SignInAgain } from './sign-in-again.js'

export function Layout(): ReactNode {
  const [drawerIsOpen, setDrawerOpen] = useState(false)
  const closeDrawer = (): void => setDrawerOpen(false)
  const [isSearching, setSearching] = useState(false)
  const search = (): void => setSearching(true)
  useShortcut('Mod+k', search)
  return (
    <div className="layout">
      <a className="skip-link button" href="#content">
        {t('Skip to the content')}
      </a>
      <header className="top-bar">
        <IconButton icon="menu" label={t('Menu')} onClick={() => setDrawerOpen(true)} />
        <Brand />
        <IconButton icon="search" label={t('Search everything')} onClick={search} />
      </header>
      <aside className="side">
        <Brand />
        <button
          type="button"
          className="search-all"
          aria-keyshortcuts="Control+K Meta+K"
          onClick={search}
        >
          <Icon name="search" />
          {t('Search')}
          <kbd aria-hidden="true">{/Mac/.test(navigator.userAgent) ? '⌘K' : 'Ctrl K'}</kbd>
        </button>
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
      {isSearching && <SearchDialog onClose={() => setSearching(false)} />}
      <Notices />
      <SignInAgain />
      <ScrollRestoration />
    </div>
  )
}
