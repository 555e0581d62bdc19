import type { ReactNode } from 'react'
import { Link } from 'react-router-dom'
import type { ModelView } from '../../protocol/protocol.js'
import { apiUrl, modelPath } from '../base/paths.js'
import { inSentence, t } from '../base/translate.js'
import { Icon } from '../components/icon.js'
import { Menu, Popover } from '../components/popover.js'

const FORMATS = { xlsx: t('Excel workbook'), csv: t('CSV'), json: t('JSON') }

/** Import, and the export of the list as it is filtered and sorted. */
export function FileButtons(props: { model: ModelView; query: URLSearchParams }): ReactNode {
  const { model, query } = props
  const exportUrl = (format: string): string =>
    apiUrl(modelPath(model.name, 'export', new URLSearchParams([...query, ['format', format]])))
  const label = (
    <>
      {t('Export')} <Icon name="down" />
    </>
  )
  return (
    <>
      {(model.can.create || model.can.edit) && model.builtIn?.import !== false && (
        <Link className="button" to={modelPath(model.name, 'import')}>
          {t('Import')}
        </Link>
      )}
      {model.reviews.map(({ kind, label }) => (
        <Link key={kind} className="button" to={modelPath(model.name, 'import', { kind })}>
          {t('Import {things}', { things: inSentence(label) })}
        </Link>
      ))}
      {model.builtIn?.export !== false && (
        <Popover label={label}>
          {(close) => (
            <Menu>
              {Object.entries(FORMATS).map(([format, name]) => (
                <a key={format} href={exportUrl(format)} download onClick={close}>
                  <Icon name="download" />
                  {name}
                </a>
              ))}
            </Menu>
          )}
        </Popover>
      )}
    </>
  )
}
