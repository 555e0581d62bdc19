const KEY = 'duebook-theme'

/** Follows the system until the reader chooses. */
export function applyTheme(): void {
  try {
    const chosen = localStorage.getItem(KEY)
    if (chosen) document.documentElement.dataset.theme = chosen
  } catch {
    // Storage is blocked, so there is no choice to restore.
  }
}

export function isDark(): boolean {
  const { theme } = document.documentElement.dataset
  return theme ? theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches
}

export function switchTheme(): void {
  const theme = isDark() ? 'light' : 'dark'
  document.documentElement.dataset.theme = theme
  try {
    localStorage.setItem(KEY, theme)
  } catch {
    // Storage is blocked, so the choice lasts for this page only.
  }
}
