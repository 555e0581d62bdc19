import type { ReactNode } from 'react'
import type { ReviewQuestion } from '../../../src/schema/declarations/define-import.js'
import type { Question } from '../../../src/sheets/reading.js'
import type { UploadOptions } from '../../protocol/import-protocol.js'
import { serverText, t } from '../base/translate.js'
import { Callout } from '../components/callout.js'
import { Section } from '../components/page.js'

export interface OptionsProps {
  options: UploadOptions
  onChange: (changes: UploadOptions) => void
}

export function Questions(props: OptionsProps & { questions: Question[] }): ReactNode {
  const { questions, options, onChange } = props
  return questions.map(({ option, text, choices, answer }) => {
    // Another sheet has other columns.
    const reset = option === 'sheet' ? { map: undefined, key: undefined, answers: undefined } : {}
    return (
      <Asked
        key={option}
        {...{ text, choices }}
        answer={options[option] ?? answer}
        onAnswer={(value) => onChange({ ...reset, [option]: value })}
      />
    )
  })
}

export function ReviewQuestions(props: OptionsProps & { questions: ReviewQuestion[] }): ReactNode {
  const { questions, options, onChange } = props
  if (questions.length === 0) return null
  return (
    <Section title={t('Questions about this file')}>
      <div className="stack review-questions">
        <p className="muted">{t('Your answers are remembered for files with the same columns.')}</p>
        {questions.map(({ key, text, choices, answer }) => (
          <Asked
            key={key}
            {...{ text, choices }}
            answer={choices.find(({ value }) => value === options.answers?.[key])?.value ?? answer}
            onAnswer={(value) => onChange({ answers: { ...options.answers, [key]: value } })}
          />
        ))}
      </div>
    </Section>
  )
}

function Asked(
  props: Omit<ReviewQuestion, 'key'> & { onAnswer: (value: string) => void },
): ReactNode {
  const { text, choices, answer = '', onAnswer } = props
  return (
    <Callout tone={answer ? 'neutral' : 'warning'}>
      <label className="question">
        {serverText(text)}
        <select value={answer} onChange={({ target }) => onAnswer(target.value)}>
          {!answer && <option value="">{t('Choose to go on…')}</option>}
          {choices.map((choice) => (
            <option key={choice.value} value={choice.value}>
              {choice.label}
            </option>
          ))}
        </select>
      </label>
    </Callout>
  )
}
