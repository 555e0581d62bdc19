import type { Asked } from '../../src/import/plan/answers.js'
import type { ImportOptions } from '../../src/import/plan/plan.js'
import type { ImportReport } from '../../src/import/report.js'
import type { ReviewReport } from '../../src/import/review.js'
import type { Skip } from '../../src/import/table/mapping.js'
import type { ReviewQuestion } from '../../src/schema/declarations/define-import.js'
import type { Choice } from '../../src/schema/declarations/description.js'
import type { Question } from '../../src/sheets/reading.js'
import type { ActionAnswer } from './protocol.js'

/**
 * `POST actions/import` takes the file as its body, of the type `application/octet-stream`. With
 * `?preface=N`, the first N bytes are these options as JSON.
 */
export interface UploadOptions extends ImportOptions {
  /** The name of one of the model's reviewed imports, such as `statement`. */
  kind?: string
  /** For a reviewed import: the `match` that staff accepted, by line. */
  accepted?: Record<string, string>
}

/** How the file was read. */
export interface FileView {
  columns: { header: string; samples: string[]; target: string; skip?: Skip }[]
  targets: Choice[]
  /** The fields that rows can be matched on. */
  keys: Choice[]
  questions: Question[]
  /** A reviewed import's own. They are answered in `answers`. */
  asked?: ReviewQuestion[]
  /** The days that the models ask for. They are answered in `answers` too. */
  days?: Asked[]
  problems: string[]
  notes: string[]
}

/** A run answers at once with `id`. `GET actions/import?id=` gives `run`, and in the end `report`. */
export interface ImportAnswer extends ActionAnswer {
  file?: FileView
  report?: ImportReport
  review?: ReviewReport
  id?: string
}
