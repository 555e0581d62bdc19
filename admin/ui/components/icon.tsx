import type { ReactNode } from 'react'

const RING = 'M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18z'
const PATHS = {
  bookmark: 'M6.5 4h11v16L12 16l-5.5 4z',
  check: 'M5 12.5l4.5 4.5L19 7.5',
  clock: `${RING}M12 7.5V12l3 2`,
  close: 'M6.5 6.5l11 11M17.5 6.5l-11 11',
  down: 'M6.5 9.5L12 15l5.5-5.5',
  download: 'M12 4v11M7.5 11l4.5 4.5 4.5-4.5M5 20h14',
  edit: 'M4 20l1-4.5L16 4.5 19.5 8 8.5 19zM14 6.5l3.5 3.5',
  filter: 'M4 7h16M7 12h10M10 17h4',
  first: 'M17 6.5L11.5 12l5.5 5.5M7 6v12',
  home: 'M4 10.5L12 4l8 6.5V20h-5.5v-6h-5v6H4z',
  inbox: 'M3.5 13l3-8h11l3 8v6h-17zM3.5 13h5l1.5 2.5h4l1.5-2.5h5',
  info: `${RING}M12 11v5M12 8v.01`,
  last: 'M7 6.5l5.5 5.5L7 17.5M17 6v12',
  left: 'M14.5 6.5L9 12l5.5 5.5',
  lock: 'M5.5 11h13v9h-13zM8.5 11V7.5a3.5 3.5 0 0 1 7 0V11',
  menu: 'M4 6.5h16M4 12h16M4 17.5h16',
  moon: 'M20 14.5A8.5 8.5 0 0 1 9.5 4 8.5 8.5 0 1 0 20 14.5z',
  pause: 'M9 6v12M15 6v12',
  people:
    'M9 5a3 3 0 1 0 0 6 3 3 0 0 0 0-6zM3 20a6 6 0 0 1 12 0M16 5.2a3 3 0 0 1 0 5.6M18 15a6 6 0 0 1 3 5',
  person: 'M12 4a3.5 3.5 0 1 0 0 7 3.5 3.5 0 0 0 0-7zM5 21a7 7 0 0 1 14 0',
  play: 'M8 5.5v13L18.5 12z',
  plus: 'M12 5v14M5 12h14',
  right: 'M9.5 6.5L15 12l-5.5 5.5',
  search: 'M11 4.5a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13zM16 16l4 4',
  settings:
    'M4 7h9M17 7h3M4 17h3M11 17h9M15 5a2 2 0 1 0 0 4 2 2 0 0 0 0-4zM9 15a2 2 0 1 0 0 4 2 2 0 0 0 0-4z',
  signOut: 'M10 4.5H5v15h5M10 12h10M16 8l4 4-4 4',
  sun: 'M12 8a4 4 0 1 0 0 8 4 4 0 0 0 0-8zM12 3v1.5M12 19.5V21M3 12h1.5M19.5 12H21M5.6 5.6l1 1M17.4 17.4l1 1M5.6 18.4l1-1M17.4 6.6l1-1',
  trash: 'M4.5 7h15M9.5 7V4h5v3M6.5 7l1 13h9l1-13',
  undo: 'M8.5 5L4 9.5 8.5 14M4 9.5h10.5a5 5 0 0 1 0 10H11',
  up: 'M6.5 14.5L12 9l5.5 5.5',
  warning: 'M12 4l9 16H3zM12 10v4M12 17v.01',
}

export type IconName = keyof typeof PATHS

export function Icon({ name }: { name: IconName }): ReactNode {
  return (
    <svg className="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  )
}
