import { html, type HtmlPart } from '../../../index.js'
import { t } from '../../speech/speech.js'

/** Values under their labels. An empty one is left out with its label. */
export function details(values: Record<string, HtmlPart>): HtmlPart {
  const items = Object.entries(values)
    .filter(([, value]) => value)
    .map(([label, value]) => html`<div><dt>${t(label)}</dt><dd>${value}</dd></div>`)
  return items.length > 0 && html`<dl class="details">${items}</dl>`
}
