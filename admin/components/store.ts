import type AdminJS from 'adminjs'
import { initializeStore, type BasePropertyJSON, type ReduxState, type ResourceJSON } from 'adminjs'
import { currentAdminOf } from '../adapter/caller.js'
import { rootOf } from '../adapter/record.js'
import type { AdminState, ModelView } from '../protocol/protocol.js'
import { withLocalFiles } from './local-files.js'

/** AdminJS's store, cut down to what `state` lets this staff member see. */
export async function storeFor(admin: AdminJS, state: AdminState): Promise<ReduxState> {
  const store = (await initializeStore(admin, currentAdminOf(state.staff))).getState()
  const resources = state.models.flatMap((model) =>
    store.resources
      .filter(({ id }) => id === (model.resourceId ?? model.name))
      .map((resource) => asSeen(resource, model, state.rootPath)),
  )
  return { ...store, resources }
}

function asSeen(resource: ResourceJSON, model: ModelView, rootPath: string): ResourceJSON {
  const seen = Object.entries(resource.properties).flatMap(([path, property]) => {
    const field = model.fields.find(({ name }) => name === rootOf(path))
    if (!field) return []
    if (field.name !== path) return [[path, property] as const]
    const choices = field.type === 'boolean' ? undefined : field.choices
    const availableValues = choices?.map(({ value, label }) => ({ value, label })) ?? null
    // The screens show the description themselves.
    const own = { ...property, availableValues, description: undefined }
    return [[path, withLocalFiles(own, rootPath)] as const]
  })
  const properties: ResourceJSON['properties'] = Object.fromEntries(seen)
  const placed = (usual: BasePropertyJSON[], names?: string[]): BasePropertyJSON[] =>
    (names ?? usual.map(({ propertyPath }) => propertyPath)).flatMap(
      (name) => properties[name] ?? [],
    )
  const can = { ...model.can, new: model.can.create, bulkDelete: model.can.delete }
  const isOffered = ({ name }: { name: string }): boolean =>
    model.actions.some((action) => action.name === name) ||
    (['list', 'search', 'show', ...Object.keys(can), ...Object.keys(model.builtIn ?? {})].includes(
      name,
    ) &&
      model.builtIn?.[name] !== false &&
      can[name as keyof typeof can] !== false)
  return {
    ...resource,
    properties,
    titleProperty: properties[resource.titleProperty.propertyPath] ?? Object.values(properties)[0]!,
    listProperties: placed(resource.listProperties, model.listFields),
    showProperties: placed(resource.showProperties, model.showFields),
    editProperties: placed(resource.editProperties, model.editFields),
    filterProperties: placed(resource.filterProperties, model.filterFields),
    actions: resource.actions.filter(isOffered).map(withOneType),
    resourceActions: resource.resourceActions.filter(isOffered).map(withOneType),
  }
}

type Action = ResourceJSON['actions'][number]

/** The server gives each action a list of types, and components compare it with one. */
function withOneType(action: Action): Action {
  return { ...action, actionType: [action.actionType].flat()[0]! }
}
