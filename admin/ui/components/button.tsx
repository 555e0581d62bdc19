import type { ButtonHTMLAttributes, ReactNode } from 'react'
import { Icon, type IconName } from './icon.js'

interface ButtonProps extends ButtonHTMLAttributes<HTMLButtonElement> {
  kind?: 'primary' | 'danger' | 'quiet'
  icon?: IconName
  /** Ignores clicks, but keeps the focus, which `disabled` would drop. */
  isBusy?: boolean
}

export function Button({ kind, icon, isBusy, children, onClick, ...rest }: ButtonProps): ReactNode {
  return (
    <button
      type="button"
      className={`button ${kind ?? ''}`}
      aria-disabled={isBusy || undefined}
      onClick={isBusy ? (event) => event.preventDefault() : onClick}
      {...rest}
    >
      {icon && <Icon name={icon} />}
      {children}
    </button>
  )
}

export function IconButton({
  label,
  ...rest
}: ButtonProps & { icon: IconName; label: string }): ReactNode {
  return <Button className="button quiet square" aria-label={label} title={label} {...rest} />
}
