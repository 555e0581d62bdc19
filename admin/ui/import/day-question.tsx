import { useState, type ReactNode } from 'react'
import type { Asked } from '../../../src/import/plan/answers.js'
import { serverText, t } from '../base/translate.js'
import { Section } from '../components/page.js'
import type { OptionsProps } from './questions.js'

export function DayQuestion(props: OptionsProps & { question: Asked }): ReactNode {
  const { question, options, onChange } = props
  const { key, text, help, without } = question
  const answer = options.answers?.[key] ?? question.answer
  const [typed, setTyped] = useState(answer)
  const choose = (day: string): void => onChange({ answers: { ...options.answers, [key]: day } })
  const [day, setDay] = useState(answer)
  const type = (value: string): void => {
    setTyped(value)
    // While a year is being typed, the browser gives 0002, 0020 and 0202.
    if (!/^[12]\d{3}-/.test(value)) return
    setDay(value)
    choose(value)
  }
  return (
    <Section title={serverText(text)}>
      <div className="stack" role="radiogroup" aria-label={serverText(text)}>
        <div className="question">
          <label className="question">
            <input type="radio" name={key} checked={answer !== ''} onChange={() => choose(day)} />
            {t('From this day on')}
          </label>
          <input
            type="date"
            aria-label={t('The first day')}
            value={typed}
            onChange={({ target }) => type(target.value)}
            onBlur={() => setTyped(day)}
          />
        </div>
        <label className="question tick">
          <input type="radio" name={key} checked={answer === ''} onChange={() => choose('')} />
          {serverText(without)}
        </label>
        {help && <p className="muted">{serverText(help)}</p>}
      </div>
    </Section>
  )
}
