import { useEffect, useRef, useState, type KeyboardEvent, type ReactNode } from 'react'
import { Floating } from './floating.js'

interface PopoverProps {
  /** The content of the button that opens it. */
  label: ReactNode
  className?: string
  children: (close: () => void) => ReactNode
}

export function Popover({ label, className = 'button', children }: PopoverProps): ReactNode {
  const [isOpen, setOpen] = useState(false)
  const [anchor, setAnchor] = useState<HTMLElement | null>(null)
  const close = (): void => {
    setOpen(false)
    anchor?.querySelector('button')?.focus()
  }
  useEffect(() => {
    if (!isOpen) return
    const closeOutside = ({ target }: Event): void => {
      if (!anchor?.contains(target as Node)) setOpen(false)
    }
    document.addEventListener('pointerdown', closeOutside)
    document.addEventListener('focusin', closeOutside)
    return () => {
      document.removeEventListener('pointerdown', closeOutside)
      document.removeEventListener('focusin', closeOutside)
    }
  }, [isOpen, anchor])
  return (
    <div className="popover" ref={setAnchor} onKeyDown={({ key }) => key === 'Escape' && close()}>
      <button
        type="button"
        className={className}
        aria-expanded={isOpen}
        onClick={() => setOpen(!isOpen)}
      >
        {label}
      </button>
      {isOpen && <Floating>{children(close)}</Floating>}
    </div>
  )
}

/** A column of buttons or links that the arrow keys walk. */
export function Menu({ children }: { children: ReactNode }): ReactNode {
  const element = useRef<HTMLDivElement>(null)
  useEffect(() => element.current?.querySelector<HTMLElement>('button, a')?.focus(), [])
  return (
    <div className="menu" ref={element} onKeyDown={(event) => walkWithArrows(event, 'button, a')}>
      {children}
    </div>
  )
}

export function walkWithArrows(event: KeyboardEvent<HTMLElement>, stops: string): void {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key]
  const all = [...event.currentTarget.querySelectorAll<HTMLElement>(stops)]
  const index = all.indexOf(event.target as HTMLElement)
  if (!step || index < 0) return
  event.preventDefault()
  all[index + step]?.focus()
}
