import { useEffect, useState } from 'react'
import type { ImportAnswer, UploadOptions } from '../../protocol/import-protocol.js'
import { postFile, refusalOf } from '../base/api.js'
import { modelPath } from '../base/paths.js'

const SETTLE_MS = 150

/** The server keeps no upload, so the file goes with every request. */
export function upload(
  model: string,
  file: Blob,
  options: UploadOptions,
  signal?: AbortSignal,
): Promise<ImportAnswer> {
  const preface = new Blob([JSON.stringify(options)])
  const path = modelPath(model, 'import', { preface: String(preface.size) })
  return postFile<ImportAnswer>(path, new Blob([preface, file]), signal)
}

interface Preview {
  /** The latest good answer. It stays while the next one loads. */
  answer?: ImportAnswer
  error?: string
  isLoading: boolean
}

export function usePreview(model: string, file: Blob, options: UploadOptions): Preview {
  const [loaded, setLoaded] = useState<Omit<Preview, 'isLoading'> & { options?: UploadOptions }>({})
  useEffect(() => {
    const request = new AbortController()
    const ask = async (): Promise<void> => {
      const answer = await upload(model, file, { ...options, dryRun: true }, request.signal)
      const error = refusalOf(answer)
      if (request.signal.aborted) return
      setLoaded((last) => ({
        options,
        error,
        answer: error ? { file: last.answer?.file } : answer,
      }))
    }
    const timer = setTimeout(() => void ask(), SETTLE_MS)
    return () => {
      clearTimeout(timer)
      request.abort()
    }
  }, [model, file, options])
  return { ...loaded, isLoading: loaded.options !== options }
}
