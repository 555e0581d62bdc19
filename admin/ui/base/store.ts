import { useSyncExternalStore } from 'react'

interface Store<Value> {
  get(): Value
  set(value: Value): void
  subscribe: (listener: () => void) => () => void
}

/** A value that code outside React may change. */
export function createStore<Value>(initial: Value): Store<Value> {
  let current = initial
  const listeners = new Set<() => void>()
  return {
    get: () => current,
    set(value) {
      current = value
      listeners.forEach((listener) => listener())
    },
    subscribe(listener) {
      listeners.add(listener)
      return () => listeners.delete(listener)
    },
  }
}

export function useStore<Value>(store: Store<Value>): Value {
  return useSyncExternalStore(store.subscribe, () => store.get())
}
