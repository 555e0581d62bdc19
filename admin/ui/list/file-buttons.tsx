import type { ReactNode } from 'react'
import { Link } from 'react-router-dom'
import type { FieldView, ModelView } from '../../protocol/protocol.js'
import { apiUrl, modelPath, withQuery } from '../base/paths.js'
import { inSentence, t } from '../base/translate.js'
import { Icon } from '../components/icon.js'
import { Menu, Popover } from '../components/popover.js'

const AS_SHOWN = { xlsx: t('Excel workbook, as shown'), csv: t('CSV, as shown') }
const FORMATS = { xlsx: t('Excel workbook'), csv: t('CSV'), json: t('JSON') }

/** Import, and the export of the list as it is filtered and sorted. */
export function FileButtons(props: {
  model: ModelView
  query: URLSearchParams
  columns: FieldView[]
}): ReactNode {
  const { model, query, columns } = props
  const labelled = columns.flatMap(({ name, isVirtual }) => (isVirtual ? [] : name)).join()
  const links = (
    formats: Record<string, string>,
    close: () => void,
    labelled?: string,
  ): ReactNode =>
    Object.entries(formats).map(([format, name]) => {
      const path = withQuery(modelPath(model.name, 'export', query), { format, labelled })
      return (
        <a key={format} href={apiUrl(path)} download onClick={close}>
          <Icon name="download" />
          {name}
        </a>
      )
    })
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
              {links(AS_SHOWN, close, labelled)}
              <p className="menu-heading">{t('Every field, for other programs')}</p>
              {links(FORMATS, close)}
            </Menu>
          )}
        </Popover>
      )}
    </>
  )
}
