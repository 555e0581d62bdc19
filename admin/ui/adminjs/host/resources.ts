import type { ReduxState, ResourceJSON } from 'adminjs'
import { useSelector } from 'react-redux'
import type { ModelView } from '../../../protocol/protocol.js'

export function idOf({ name, resourceId }: ModelView): string {
  return resourceId ?? name
}

export function useResourceOf(model: ModelView): ResourceJSON {
  return useSelector(({ resources }: ReduxState) => resources.find(({ id }) => id === idOf(model))!)
}
