import { useId, useLayoutEffect, useRef, type ReactNode } from 'react'
import { t } from '../base/translate.js'
import { IconButton } from './button.js'

interface DialogProps {
  title: string
  /** Without it, the dialog cannot be dismissed. */
  onClose?: () => void
  closesOutside?: boolean
  className?: string
  children: ReactNode
}

const FIRST_STOPS = ['.field :is(input, select, textarea)', 'footer .primary', 'footer .button']

/** A modal that is open for as long as it is rendered. Its buttons go in a `<footer>`. */
export function Dialog(props: DialogProps): ReactNode {
  const { title, onClose, closesOutside, className, children } = props
  const element = useRef<HTMLDialogElement>(null)
  const titleId = useId()
  useLayoutEffect(() => {
    const dialog = element.current!
    dialog.showModal()
    FIRST_STOPS.map((stop) => dialog.querySelector<HTMLElement>(stop))
      .find(Boolean)
      ?.focus()
    return () => dialog.close()
  }, [])
  return (
    <dialog
      ref={element}
      className={className}
      aria-labelledby={titleId}
      onClose={({ target }) => {
        if (target !== element.current) return
        if (onClose) onClose()
        else element.current.showModal()
      }}
      onClick={({ target }) => closesOutside && target === element.current && onClose?.()}
    >
      <div className="sheet">
        <header>
          <h2 id={titleId}>{title}</h2>
          {onClose && <IconButton icon="close" label={t('Close')} onClick={onClose} />}
        </header>
        {children}
      </div>
    </dialog>
  )
}
