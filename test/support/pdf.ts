import { getDocumentProxy } from 'unpdf'

export interface Run {
  text: string
  left: number
  right: number
  /** The baseline, from the foot of the page. */
  y: number
}

/** A PDF as a reader finds it: the runs of text on each page, and all of it as one line. */
export async function readPdf(content: Uint8Array) {
  const pdf = await getDocumentProxy(new Uint8Array(content))
  const pages: Run[][] = []
  for (let number = 1; number <= pdf.numPages; number++) {
    const { items } = await (await pdf.getPage(number)).getTextContent()
    pages.push(
      items.flatMap((item) => {
        if (!('str' in item) || item.str.trim() === '') return []
        const [, , , , left, y] = item.transform
        return [{ text: item.str, left, right: left + item.width, y }]
      }),
    )
  }
  const text = pages.flatMap((runs) => runs.map((run) => run.text)).join(' ')
  return { pages, text: text.replace(/\s+/g, ' ') }
}
