import { useCallback, useEffect, useRef, useState } from 'react'
import type { ActionAnswer } from '../../protocol/protocol.js'
import { post, refusalOf } from '../base/api.js'
import { recordPath } from '../base/paths.js'
import { state } from '../base/state.js'
import { refresh } from '../base/use-answer.js'
import type { RecordProps } from '../record/use-record.js'

export interface Lock {
  /** The first attempt has been answered. */
  isSettled: boolean
  wasHeld: boolean
  take: () => Promise<ActionAnswer>
  /** Takes it again if a good part of its time has passed. */
  extend: () => void
}

/** Holds a lockable record's lock for as long as its editor is open. */
export function useLock({ model: { name, lockable }, id }: RecordProps): Lock {
  const [status, setStatus] = useState<Omit<Lock, 'take' | 'extend'>>({
    isSettled: !lockable,
    wasHeld: !lockable,
  })
  const latest = useRef({ at: 0, answered: Promise.resolve({}) })

  const take = useCallback(() => {
    const answered = post(recordPath(name, id, 'lock')).then((answer) => {
      setStatus(({ wasHeld }) => ({ isSettled: true, wasHeld: wasHeld || !refusalOf(answer) }))
      refresh()
      return answer
    })
    latest.current = { at: Date.now(), answered }
    return answered
  }, [name, id])

  useEffect(() => {
    if (!lockable) return
    const attempts = latest
    const release = (): Promise<unknown> =>
      post(recordPath(name, id, 'releaseLock'), { ownOnly: true }, { keepalive: true })
    const releaseAtOnce = (): void => void release()
    void take()
    addEventListener('pagehide', releaseAtOnce)
    return () => {
      removeEventListener('pagehide', releaseAtOnce)
      void attempts.current.answered.then(release).then(refresh)
    }
  }, [name, id, lockable, take])

  const extend = (): void => {
    const isDue = Date.now() - latest.current.at > (state.lockSeconds * 1000) / 5
    if (lockable && isDue) void take()
  }
  return { ...status, take, extend }
}
