import { useEffect, useState } from 'react'
import type { Values } from '../../../src/schema/declarations/description.js'
import type { ModelView } from '../../protocol/protocol.js'
import { post } from '../base/api.js'
import { modelPath } from '../base/paths.js'

/** What the model would warn of if the form were saved as it stands. */
export function useWarnings(model: ModelView, id: string | undefined, values: Values): string[] {
  const [warnings, setWarnings] = useState<string[]>([])
  const body = model.warns ? JSON.stringify({ ...values, _id: id }) : undefined
  useEffect(() => {
    if (body === undefined) return
    let isCurrent = true
    const check = async (): Promise<void> => {
      const { preview } = await post(modelPath(model.name, 'check'), JSON.parse(body) as Values)
      if (isCurrent) setWarnings(preview?.warnings ?? [])
    }
    const timer = setTimeout(() => void check(), 300)
    return () => {
      isCurrent = false
      clearTimeout(timer)
    }
  }, [model.name, body])
  return warnings
}
