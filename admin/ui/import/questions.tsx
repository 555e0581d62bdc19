import type { ReactNode } from 'react'
import type { Question } from '../../../src/import/reading.js'
import type { UploadOptions } from '../../import-protocol.js'
import { Callout } from '../components/callout.js'
import { serverText, t } from '../translate.js'

export interface OptionsProps {
  options: UploadOptions
  onChange: (changes: UploadOptions) => void
}

export function Questions(props: OptionsProps & { questions: Question[] }): ReactNode {
  const { questions, options, onChange } = props
  return questions.map(({ option, text, choices, answer }) => {
    const value = options[option] ?? answer ?? ''
    // Another sheet has other columns.
    const reset = option === 'sheet' ? { map: undefined, key: undefined } : {}
    return (
      <Callout key={option} tone={value ? 'neutral' : 'warning'}>
        <label className="question">
          {serverText(text)}
          <select
            value={value}
            onChange={({ target }) => onChange({ ...reset, [option]: target.value })}
          >
            {!value && <option value="">{t('Choose to go on…')}</option>}
            {choices.map((choice) => (
              <option key={choice.value} value={choice.value}>
                {choice.label}
              </option>
            ))}
          </select>
        </label>
      </Callout>
    )
  })
}
