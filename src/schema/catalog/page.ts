import { Refusal } from '../../base/refusal.js'
import type { Catalog, Children, Model } from './model.js'
import { shownField } from './presentation.js'
import { modelNamed } from './row.js'

/** A field that is hidden may be named, so that hiding it later breaks no layout. */
export function checkPage(catalog: Pick<Catalog, 'models' | 'adminjs'>, model: Model): void {
  const { header = {}, fieldsets = [], withNew = {}, handle, fields = {} } = model.declaration
  const named = [header.status, header.figures, ...fieldsets.map((set) => set.fields)]
  for (const name of named.flatMap((names) => names ?? [])) {
    if (!model.fields.has(name) && !model.columns.has(name) && !fields[name]) {
      throw new Refusal(`${model.name} has no field named "${name}".`)
    }
  }
  if (handle !== undefined) shownField(model, handle)
  for (const { related = [], reads = [] } of fieldsets) {
    for (const name of related) childrenNamed(model, name)
    for (const name of reads) modelNamed(catalog, name)
  }
  for (const [name, columns = []] of Object.entries(withNew)) {
    const child = modelNamed(catalog, childrenNamed(model, name).model)
    for (const column of columns) shownField(child, column)
  }
  for (const path of header.actions ?? []) {
    const [action = '', list] = path.split('.').reverse()
    const owner = list ? modelNamed(catalog, childrenNamed(model, list).model) : model
    // AdminJS's options, which come later, may add actions.
    if (!owner.declaration.actions?.[action] && !catalog.adminjs) {
      throw new Refusal(`${owner.name} has no action named "${action}".`)
    }
  }
}

function childrenNamed(model: Model, name: string): Children {
  const children = model.children.get(name)
  if (!children) throw new Refusal(`${model.name} has no related list named "${name}".`)
  return children
}

/** Whether a save takes rows of that related list. */
export function takesRows({ declaration }: Model, name: string): boolean {
  return Boolean(declaration.inline?.[name] ?? declaration.withNew?.[name])
}
