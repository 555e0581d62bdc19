import { useEffect, useRef, useState, type ReactNode } from 'react'
import { useShortcut } from '../base/use-shortcut.js'
import { Icon } from './icon.js'

interface SearchBoxProps {
  prompt: string
  text: string
  onSearch: (text: string) => void
}

/** Searches after a pause in the typing, or at once on Enter. */
export function SearchBox({ prompt, text, onSearch }: SearchBoxProps): ReactNode {
  const element = useRef<HTMLInputElement>(null)
  const [typed, setTyped] = useState<string>()
  if (typed === text) setTyped(undefined)
  useShortcut('/', () => element.current?.select())
  useEffect(() => {
    if (typed === undefined) return
    const timer = setTimeout(() => onSearch(typed), 200)
    return () => clearTimeout(timer)
  }, [typed, onSearch])
  return (
    <div className="search">
      <Icon name="search" />
      <input
        ref={element}
        type="search"
        aria-label={prompt}
        aria-keyshortcuts="/"
        placeholder={prompt}
        maxLength={200}
        value={typed ?? text}
        onChange={({ target }) => setTyped(target.value)}
        onKeyDown={({ key }) => {
          if (key === 'Enter') onSearch(typed ?? text)
          if (key === 'ArrowDown') document.querySelector<HTMLElement>('.row-link')?.focus()
        }}
      />
      <kbd aria-hidden="true">/</kbd>
    </div>
  )
}
