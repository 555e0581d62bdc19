import { useEffect, useRef, type ReactNode } from 'react'
import { t } from '../base/translate.js'
import { IconButton } from './button.js'

interface SidePanelProps {
  label: string
  behind: ReactNode
  onClose: () => void
  children: ReactNode
}

/** A drawer. It is no modal `<dialog>`, which would cover the menus that components add to `<body>`. */
export function SidePanel({ label, behind, onClose, children }: SidePanelProps): ReactNode {
  const panel = useRef<HTMLDivElement>(null)
  useEffect(() => panel.current?.focus(), [])
  return (
    <>
      <div ref={(element) => element?.setAttribute('inert', '')}>{behind}</div>
      <div className="side-panel-shade" onClick={onClose} />
      <div
        ref={panel}
        className="side-panel"
        role="dialog"
        aria-label={label}
        tabIndex={-1}
        onKeyDown={({ key, target }) => key === 'Escape' && target === panel.current && onClose()}
      >
        <IconButton icon="close" label={t('Close')} onClick={onClose} />
        {children}
      </div>
    </>
  )
}
