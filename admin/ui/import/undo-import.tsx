import { useState, type ReactNode } from 'react'
import { useNavigate } from 'react-router-dom'
import { HISTORY, listPath } from '../base/paths.js'
import { t } from '../base/translate.js'
import { Button } from '../components/button.js'
import { PostDialog } from '../runs/post-dialog.js'

export function UndoImport({ model, entry }: { model: string; entry: string }): ReactNode {
  const [isAsking, setAsking] = useState(false)
  const navigate = useNavigate()
  return (
    <>
      <Button icon="undo" onClick={() => setAsking(true)}>
        {t('Undo this import')}
      </Button>
      {isAsking && (
        <PostDialog
          title={t('Undo this import?')}
          verb={t('Undo the import')}
          path={HISTORY}
          body={{ command: 'undo', entry }}
          isDangerous
          onClose={() => setAsking(false)}
          onDone={() => void navigate(listPath(model))}
        >
          <UndoImportNote />
        </PostDialog>
      )}
    </>
  )
}

export function UndoImportNote(): ReactNode {
  return (
    <p>
      {t(
        'The records that the import added are deleted, and those that it changed are put back. If anything has been built on them, such as an invoice, nothing is undone.',
      )}
    </p>
  )
}
