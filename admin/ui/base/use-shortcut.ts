import { useEffect } from 'react'

/** A plain key works outside of inputs and dialogs; `Mod+s` (Ctrl or ⌘) works while typing too. */
export function useShortcut(keys: string, act: (() => void) | undefined): void {
  useEffect(() => {
    if (!act) return
    const listen = (event: KeyboardEvent): void => {
      const hasModifier = event.ctrlKey || event.metaKey
      if (event.altKey || keys !== `${hasModifier ? 'Mod+' : ''}${event.key}`) return
      if (document.querySelector('dialog[open]')) return
      const typing = 'input:not([type=checkbox]), textarea, select, .floating *'
      if (!hasModifier && (event.target as Element).matches(typing)) return
      event.preventDefault()
      act()
    }
    document.addEventListener('keydown', listen)
    return () => document.removeEventListener('keydown', listen)
  }, [keys, act])
}
