import { InvalidArgumentError, type Command } from 'commander'
import type { Model } from '../../src/schema/catalog/model.js'
import type { Context } from '../../src/schema/declarations/context.js'

/** For an option that may be given several times, as `--map Nick=username`. */
export function pairs(text: string, earlier: [string, string][] = []): [string, string][] {
  const at = text.indexOf('=')
  if (at < 1) throw new InvalidArgumentError('Give two parts with "=" between them.')
  return [...earlier, [text.slice(0, at), text.slice(at + 1)]]
}

export function modelArgument({ catalog }: Context, name: string, command: Command): Model {
  const models = [...catalog.models.values()]
  const model =
    catalog.models.get(name) ??
    models.find((each) => each.name.toLowerCase() === name.toLowerCase())
  const names = [...catalog.models.keys()].sort().join(', ')
  return model ?? command.error(`There is no model named "${name}". The models are ${names}.`)
}
