import { useEffect, useRef, useState, type ReactNode } from 'react'
import type { FieldView } from '../../protocol/protocol.js'
import type { PropertyProps } from './contract.js'
import { Hosted } from './hosted.js'

interface HostedPropertyProps extends Omit<PropertyProps, 'name' | 'component'> {
  field: FieldView
  error?: string
}

/** A field's component for that place. The screen has a label for it, and no error goes unsaid. */
export function HostedProperty({ field, error, ...props }: HostedPropertyProps): ReactNode {
  const element = useRef<HTMLDivElement>(null)
  const [saysError, setSaysError] = useState(false)
  // Some components draw the label and the error, and some do not.
  useEffect(() => {
    const own = element.current!
    const look = (): void => {
      const label = own.querySelector('label')
      const isRepeated = label?.textContent === field.label && !label.querySelector('input')
      const isOfBox = label?.control?.matches('[type=checkbox], [type=radio]')
      label?.toggleAttribute('data-repeated', isRepeated && !isOfBox)
      setSaysError(!!error && !!own.textContent?.includes(error))
    }
    const observer = new MutationObserver(look)
    observer.observe(own, { childList: true, subtree: true, characterData: true })
    look()
    return () => observer.disconnect()
  }, [field.label, error])
  const invalid = error ? { 'aria-invalid': true, tabIndex: -1 } : {}
  return (
    <>
      <div ref={element} className={`hosted-${props.where}`} {...invalid}>
        <Hosted>
          {({ Property }) => (
            <Property {...props} name={field.name} component={field.components![props.where]!} />
          )}
        </Hosted>
      </div>
      {error && !saysError && <p className="error">{error}</p>}
    </>
  )
}
