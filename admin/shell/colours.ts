type Colours = Record<string, unknown>

/** The variables of ui/styles/theme.css, by the name of AdminJS's colour. The later one wins. */
const VARIABLES: Record<string, string> = {
  primary20: '--accent-soft',
  bg: '--page',
  container: '--surface',
  sidebar: '--side',
  border: '--line',
  inputBorder: '--edge',
  grey100: '--text',
  text: '--text',
  grey60: '--muted',
  error: '--bad',
  errorLight: '--bad-soft',
  successDark: '--good',
  successLight: '--good-soft',
  warningDark: '--warning',
  warningLight: '--warning-soft',
}

function isColour(value: unknown): value is string {
  return typeof value === 'string' && /^[\w #(),.%/-]+$/.test(value)
}

export function unusableColours(colours: Colours = {}): string[] {
  return Object.keys(colours).filter(
    (name) => !(name === 'primary100' || name in VARIABLES) || !isColour(colours[name]),
  )
}

/** The primary colour holds in both themes. The others were chosen for a light page. */
export function colourRules(colours: Colours = {}): string {
  const light = Object.entries(VARIABLES)
    .flatMap(([name, variable]) => (isColour(colours[name]) ? `${variable}:${colours[name]}` : []))
    .join(';')
  return [
    isColour(colours.primary100) ? accentRule(colours.primary100) : '',
    light && `:root[data-theme=light]{${light}}`,
    light && `@media (prefers-color-scheme:light){:root:not([data-theme]){${light}}}`,
  ].join('')
}

function accentRule(colour: string): string {
  const shade = (lightness: string, chroma = 'c'): string =>
    `oklch(from ${colour} ${lightness} ${chroma} h)`
  const faint = 'calc(c / 5)'
  const blackOrWhite = shade('clamp(0, (0.64 - l) * 1000, 1)', '0')
  const shades = [
    ['--accent', colour, shade('max(l, 0.78)', 'min(c, 0.12)')],
    ['--accent-strong', shade('calc(l - 0.08)'), shade('max(l, 0.85)', 'min(c, 0.1)')],
    ['--accent-soft', shade('0.95', 'calc(c / 8)'), shade('0.3', faint)],
    ['--on-accent', blackOrWhite, shade('0.2', faint)],
  ]
  return `:root{${shades.map(([name, day, night]) => `${name}:light-dark(${day},${night})`).join(';')}}`
}
