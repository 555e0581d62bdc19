export type RefusalKind = 'invalid' | 'forbidden' | 'missing'

export interface RefusalDetails {
  kind?: RefusalKind
  /** A sentence for each field at fault, by the field's name. */
  fields?: Record<string, string>
  cause?: unknown
}

/** An expected failure. Its message is a sentence that is shown as it is, with no stack. */
export class Refusal extends Error {
  readonly kind: RefusalKind
  readonly fields: Record<string, string>

  constructor(message: string, { kind = 'invalid', fields = {}, cause }: RefusalDetails = {}) {
    super(message, { cause })
    this.name = 'Refusal'
    this.kind = kind
    this.fields = fields
  }

  static ofFields(fields: Record<string, string>): Refusal {
    return new Refusal('Nothing was saved. Please correct the marked fields.', { fields })
  }
}
