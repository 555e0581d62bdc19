import type { Choice } from '../schema/declarations/description.js'

export interface ReadOptions {
  dates?: 'dmy' | 'mdy'
  decimal?: 'point' | 'comma'
  encoding?: string
  sheet?: string
  /** A field by heading, or by `#3` for the third column. An empty name leaves the column out. */
  map?: Record<string, string>
}

export type Doubt = 'dates' | 'decimal' | 'encoding' | 'sheet'

/** Something that the file leaves open. With no answer, nothing is imported. */
export interface Question {
  option: Doubt
  text: string
  choices: Choice[]
  answer?: string
  /** The answer was worked out from the file, not given. */
  isAssumed: boolean
}

/** What is found out while a file is read. */
export interface Reading {
  options: ReadOptions
  notes: string[]
  questions: Question[]
  /** How many of these cells are headings that the import knows. */
  recognise(cells: string[]): number
}

/** Every guess goes through here, so that none is silent. */
export function decide(
  { options, questions }: Reading,
  question: Pick<Question, 'option' | 'text' | 'choices'>,
  assumed?: string,
): string | undefined {
  const given = options[question.option]
  const answer = given ?? assumed
  const asked = { ...question, answer, isAssumed: given === undefined && assumed !== undefined }
  const earlier = questions.find(({ option }) => option === question.option)
  if (!earlier) questions.push(asked)
  else if (answer === undefined && earlier.answer !== undefined) Object.assign(earlier, asked)
  return answer
}

/** Users' text inside a sentence. */
export function quoted(text: string): string {
  const line = text.slice(0, 61).replace(/\p{Cc}/gu, ' ')
  return `“${line.length > 60 ? `${line.slice(0, 60)}…` : line}”`
}
