import { flat, type PropertyJSON, type RecordJSON } from 'adminjs'
import { useCallback, useMemo, useRef, useState, type ReactNode } from 'react'
import type { ModelView, RecordView } from '../../../protocol/protocol.js'
import type { Handed, PropertyProps } from '../contract.js'
import { componentNamed } from './components.js'
import { useResourceOf } from './resources.js'

type Params = RecordJSON['params']

export function Property(props: PropertyProps): ReactNode {
  const { model, name, where, component, record: given, handed, filter } = props
  const resource = useResourceOf(model)
  const property = useMemo(() => ({ ...resource.properties[name], path: name }), [resource, name])
  const [picked, setPicked] = useState<Record<string, RecordJSON | undefined>>({})
  const record = useMemo(
    () =>
      given && {
        ...given,
        // AdminJS's components know a new record by its having no id.
        id: given.id || undefined,
        params: withFileAddresses(paramsOf(model, given, handed), property.custom),
        populated: { ...given.populated, ...picked },
      },
    [model, given, handed, picked, property],
  )

  // Components put `onChange` among an effect's dependencies, and call it twice in one event.
  const latest = useRef({ props, params: record?.params ?? {} })
  latest.current = { props, params: record?.params ?? {} }
  const onChange = useCallback((key: string | RecordJSON, value?: unknown, target?: RecordJSON) => {
    const { props, params } = latest.current
    if (props.onFilter) return props.onFilter(String(key), value)
    const next = typeof key === 'string' ? flat.set(params, key, value) : key.params
    latest.current.params = next
    if (typeof key === 'string' && value !== params[key]) {
      setPicked((last) => (target || last[key] ? { ...last, [key]: target } : last))
    }
    const changes = changesBetween(params, next)
    if (Object.keys(changes).length > 0) props.onHand?.(changes)
  }, [])

  const Component = componentNamed(component)
  return (
    <Component
      {...{ property, resource, record, filter, where }}
      onChange={where === 'edit' || where === 'filter' ? onChange : undefined}
    />
  )
}

function paramsOf(model: ModelView, record: RecordView, handed: Handed = {}): Params {
  const documents = model.fields
    .filter(({ type, isList }) => type === 'json' && !isList)
    .flatMap(({ name }) => opened(name, record.params[name]))
  return [...documents, ...Object.entries(handed)].reduce<Params>(
    (params, [name, value]) => flat.set(params, name, value),
    record.params,
  )
}

/** `@adminjs/upload`'s form previews a local file by its path on the disk, and forgets `baseUrl`. */
function withFileAddresses(params: Params, custom: PropertyJSON['custom'] = {}): Params {
  const { provider, opts, keyProperty, filePathProperty } = custom
  if (provider !== 'local' || !opts?.baseUrl) return params
  const entries = Object.entries(params).map(([name, value]) => {
    const [root, ...index] = name.split('.')
    const key = root === filePathProperty && value && params[[keyProperty, ...index].join('.')]
    return [name, typeof key === 'string' && key ? `${opts.baseUrl}/${key}` : value]
  })
  return Object.fromEntries(entries) as Params
}

/** Json travels as text. Components get it flattened, unless that would alter a number or a key. */
function opened(name: string, text: unknown): [string, unknown][] {
  if (typeof text !== 'string' || !/^\s*[[{]/.test(text)) return []
  try {
    const value: unknown = JSON.parse(text)
    const again = JSON.stringify(flat.get(flat.set({}, name, value), name))
    const compact = text.replace(/("(?:[^"\\]|\\.)*")|\s+/g, '$1')
    return again === compact ? [[name, value]] : []
  } catch {
    return []
  }
}

function changesBetween(before: Params, after: Params): Handed {
  const keys = [...Object.keys(before), ...Object.keys(after)]
  const names = keys.filter((key) => before[key] !== after[key]).map((key) => key.split('.')[0]!)
  return Object.fromEntries([...new Set(names)].map((name) => [name, flat.get(after, name)]))
}
