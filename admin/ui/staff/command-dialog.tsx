import { useId, useState, type FormEvent, type ReactNode } from 'react'
import { errorsOf, post, refusalOf, type Answer } from '../api.js'
import { Button } from '../components/button.js'
import { Callout } from '../components/callout.js'
import { Dialog } from '../components/dialog.js'
import { notify } from '../layout/notices.js'
import { state } from '../state.js'
import { t } from '../translate.js'
import { refresh } from '../use-answer.js'

export interface TextInput {
  name: string
  label: string
  type: 'text' | 'password'
  autoComplete: string
  help?: string
  /** The name of the input that this one must equal. It is not sent. */
  repeats?: string
}

interface CommandDialogProps<Shape> {
  title: string
  verb: string
  path: string
  /** Sent along with the inputs' values. */
  body: object
  intro?: ReactNode
  inputs?: TextInput[]
  children?: ReactNode
  onClose: () => void
  onDone?: (answer: Answer<Shape>) => void
}

/** A form with inputs that no model has, such as passwords. A refusal keeps what was typed. */
export function CommandDialog<Shape>(props: CommandDialogProps<Shape>): ReactNode {
  const { title, verb, path, body, intro, inputs = [], children, onClose, onDone } = props
  const [outcome, setOutcome] = useState<Answer>({})
  const [mismatch, setMismatch] = useState<string>()
  const [isBusy, setBusy] = useState(false)
  const errors = mismatch ? { [mismatch]: t('The two do not match.') } : errorsOf(outcome)
  const refusal = inputs.some(({ name }) => errors[name]) ? undefined : refusalOf(outcome)

  const submit = async (event: FormEvent<HTMLFormElement>): Promise<void> => {
    event.preventDefault()
    const form = new FormData(event.currentTarget)
    const odd = inputs.find(({ name, repeats }) => repeats && form.get(name) !== form.get(repeats))
    setMismatch(odd?.name)
    if (odd) return
    const values = inputs
      .filter(({ repeats }) => !repeats)
      .map(({ name }) => [name, form.get(name)])
    setBusy(true)
    const answer = await post<Shape>(path, { ...body, ...(Object.fromEntries(values) as object) })
    setBusy(false)
    setOutcome(answer)
    if (refusalOf(answer)) return
    notify(answer.notice)
    refresh()
    onClose()
    onDone?.(answer)
  }

  return (
    <Dialog title={title} onClose={onClose}>
      <form className="stack" onSubmit={(event) => void submit(event)}>
        {intro}
        {/* Tells a password manager whose password this is. */}
        {inputs.some(({ type }) => type === 'password') && (
          <input hidden readOnly autoComplete="username" value={state.staff.email} />
        )}
        {inputs.map((input) => (
          <TextField key={input.name} input={input} error={errors[input.name]} />
        ))}
        {children}
        {refusal && <Callout tone="bad">{refusal}</Callout>}
        <footer>
          <Button onClick={onClose}>{t('Cancel')}</Button>
          <Button kind="primary" type="submit" isBusy={isBusy}>
            {verb}
          </Button>
        </footer>
      </form>
    </Dialog>
  )
}

function TextField({ input, error }: { input: TextInput; error?: string }): ReactNode {
  const id = useId()
  const { name, label, type, autoComplete, help } = input
  return (
    <div className="field">
      <div className="label">
        <label htmlFor={id}>{label}</label>
      </div>
      <div className="control">
        <input
          {...{ id, name, type, autoComplete }}
          required
          autoCapitalize="none"
          spellCheck={false}
          aria-describedby={`${id}-notes`}
          aria-invalid={error ? true : undefined}
        />
        <div id={`${id}-notes`} aria-live="polite">
          {error ? <p className="error">{error}</p> : help && <p className="help">{help}</p>}
        </div>
      </div>
    </div>
  )
}
