import { useLayoutEffect, useRef, type HTMLAttributes, type ReactNode } from 'react'

const GAP = 4
const MARGIN = 8

/** Hangs below its parent element, or above it, and is clipped by no table or dialog. */
export function Floating({ className, ...rest }: HTMLAttributes<HTMLDivElement>): ReactNode {
  const element = useRef<HTMLDivElement>(null)
  useLayoutEffect(() => {
    const panel = element.current!
    const follow = (): void => place(panel, panel.parentElement!.getBoundingClientRect())
    follow()
    const sizes = new ResizeObserver(follow)
    sizes.observe(panel)
    addEventListener('scroll', follow, true)
    addEventListener('resize', follow)
    return () => {
      sizes.disconnect()
      removeEventListener('scroll', follow, true)
      removeEventListener('resize', follow)
    }
  })
  return <div ref={element} className={`floating ${className ?? ''}`} {...rest} />
}

function place({ style, offsetWidth, scrollHeight }: HTMLElement, anchor: DOMRect): void {
  const below = innerHeight - anchor.bottom - MARGIN
  const above = anchor.top - MARGIN
  const goesUp = below < Math.min(scrollHeight, 240) && above > below
  const room = document.documentElement.clientWidth - Math.max(offsetWidth, anchor.width) - MARGIN
  style.setProperty('--anchor-width', `${anchor.width}px`)
  style.setProperty('--room', `${(goesUp ? above : below) - GAP}px`)
  style.left = `${Math.max(MARGIN, Math.min(anchor.left, room))}px`
  style.top = goesUp ? 'auto' : `${anchor.bottom + GAP}px`
  style.bottom = goesUp ? `${innerHeight - anchor.top + GAP}px` : 'auto'
}
