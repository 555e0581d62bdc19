import { humanize } from '../../src/base/words.js'
import { describeFilter } from '../../src/reading/filters/declared-filters.js'
import type { Catalog, Model } from '../../src/schema/catalog/model.js'
import { isShown } from '../../src/schema/catalog/presentation.js'
import { describeInputs } from '../../src/values/describe-inputs.js'
import { actionsOf } from '../actions/index.js'
import { translateAnswer } from './answers.js'

/** The labels, help and messages that a schema and its declarations show to staff. */
export function labelsIn({ areas, models, jobs, mails, panels, reports }: Catalog): string[] {
  const texts = new Set<string>()
  const shown = [
    areas,
    [...models.values()].map(wordsOf),
    [...jobs, ...panels].map(({ name, label = humanize(name) }) => ({ label })),
    reports.map(({ name, label = humanize(name), help }) => ({ label, help })),
    jobs.map(({ description }) => ({ description })),
    mails.map(({ kind, label = humanize(kind) }) => ({ label })),
  ]
  translateAnswer(shown, (text) => {
    texts.add(text)
    return text
  })
  return [...texts]
}

function wordsOf(model: Model): unknown {
  const { label, pluralLabel, help, declaration } = model
  return [
    { label, pluralLabel, help, message: Object.values(declaration.messages ?? {}) },
    [...model.fields.values()]
      .filter((field) => isShown(field) || field.editable !== 'never')
      .map(({ label, help, choices }) => ({ label, help, choices })),
    [...model.children.values()].filter(({ isHidden }) => !isHidden),
    Object.values(declaration.fields ?? {}).map((field) => describeInputs(field?.rows)),
    Object.entries(declaration.filters ?? {}).map(([name, filter]) => [
      describeFilter(name, filter),
      describeInputs(filter.inputs),
    ]),
    actionsOf(model).map(({ view }) => view),
  ]
}
