/** What the Jobs page adds to its answer. */
export interface BackupsAnswer {
  /** Absent while the job is off. */
  backups?: {
    last?: { takenAt: string; bytes: number }
    /** For admins. */
    folder?: string
  }
}
