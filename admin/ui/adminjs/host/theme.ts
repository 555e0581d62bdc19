import { combineStyles, type ThemeOverride } from '@adminjs/design-system'
import { useSyncExternalStore } from 'react'

type Theme = ReturnType<typeof combineStyles>

/** The design system's colours, by the variable of Duebook's style sheet that gives them. */
const COLORS = {
  accent: ['primary100', 'primary80', 'info', 'infoDark', 'love'],
  'accent-soft': ['primary40', 'primary20', 'infoLight'],
  text: ['text', 'grey100', 'grey80', 'black', 'accent'],
  muted: ['grey60'],
  edge: ['grey40', 'inputBorder', 'separator', 'primary60'],
  line: ['border'],
  'neutral-soft': ['grey20', 'highlight'],
  surface: ['white', 'container', 'sidebar', 'filterBg'],
  page: ['bg'],
  bad: ['error', 'errorDark'],
  'bad-soft': ['errorLight'],
  good: ['success', 'successDark'],
  'good-soft': ['successLight'],
  warning: ['warning', 'warningDark'],
  'warning-soft': ['warningLight'],
}
const systemIsDark = matchMedia('(prefers-color-scheme: dark)')
const themes = new Map<boolean, Theme>()

export function useTheme(branded: Partial<ThemeOverride> = {}): Theme {
  const isDark = useSyncExternalStore(subscribe, () => {
    const { theme } = document.documentElement.dataset
    return theme ? theme === 'dark' : systemIsDark.matches
  })
  if (!themes.has(isDark)) {
    const { font, ...colored } = ownTheme()
    // A brand's colours are chosen for a light page.
    const layers = isDark ? [branded, colored] : [colored, branded]
    themes.set(isDark, combineStyles(...([{ font }, ...layers] as ThemeOverride[])))
  }
  return themes.get(isDark)!
}

function subscribe(listener: () => void): () => void {
  const observer = new MutationObserver(listener)
  observer.observe(document.documentElement, { attributeFilter: ['data-theme'] })
  systemIsDark.addEventListener('change', listener)
  return () => {
    observer.disconnect()
    systemIsDark.removeEventListener('change', listener)
  }
}

function ownTheme(): { font: string; colors: object; borders: object } {
  const colors = Object.fromEntries(
    Object.entries(COLORS).flatMap(([variable, names]) => {
      const color = colorOf(variable)
      return names.map((name) => [name, color])
    }),
  )
  const line = (name: string): string => `1px solid ${colors[name]}`
  return {
    font: getComputedStyle(document.body).fontFamily,
    colors,
    borders: { input: line('inputBorder'), default: line('border'), bg: line('bg') },
  }
}

/** The design system computes shades, so it needs plain numbers, which a painted pixel gives. */
function colorOf(variable: string): string {
  const probe = document.body.appendChild(document.createElement('i'))
  probe.style.color = `var(--${variable})`
  const { color } = getComputedStyle(probe)
  probe.remove()
  if (color.startsWith('rgb')) return color
  const canvas = document.createElement('canvas').getContext('2d')!
  canvas.fillStyle = color
  canvas.fillRect(0, 0, 1, 1)
  return `rgb(${canvas.getImageData(0, 0, 1, 1).data.slice(0, 3).join()})`
}
