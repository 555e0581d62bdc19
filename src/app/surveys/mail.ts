import { defineMail, queueMail, siteAddress, sql, type Context } from '../../index.js'
import { hasMemberSite } from '../member-site/access/mails.js'

type Invitation = Record<'member' | 'name' | 'token', string> & { question: string | null }

export const surveyMail = defineMail({
  kind: 'survey',
  model: 'SurveyRun',
  // Whoever has the link can answer in the member's name.
  isSecret: true,
  async render(context, { runId }: { runId: number }) {
    const [run] = await context.db.query<Invitation>(sql`
      SELECT coalesce(nullif(u."fullName", ''), u.username) AS member, s.name, s.question, r.token
      FROM "SurveyRun" r JOIN "Survey" s ON s.id = r."surveyId" JOIN "User" u ON u.id = r."userId"
      WHERE r.id = ${runId} AND r."submittedAt" IS NULL`)
    if (!run) return undefined
    const paragraphs = [
      `Hello ${run.member},`,
      `Please take a moment for our survey “${run.name}”.`,
      run.question,
      hasMemberSite(context)
        ? `Answer at this address, which is yours alone:\n${siteAddress(context.settings)}/surveys/${run.token}`
        : 'Reply to this message with your answer.',
    ]
    return { subject: `Survey: ${run.name}`, text: paragraphs.filter(Boolean).join('\n\n') }
  },
})

export async function mailRuns(context: Context, ids: number[]): Promise<void> {
  await queueMail(
    context,
    sql`SELECT 'survey:' || r.id AS key, ${surveyMail.kind}::text AS kind, u.email AS recipient,
        jsonb_build_object('runId', r.id) AS payload
      FROM "SurveyRun" r JOIN "User" u ON u.id = r."userId"
      WHERE r.id = ANY (${ids}::integer[]) AND r."submittedAt" IS NULL`,
  )
}
