import type AdminJS from 'adminjs'
import type { CurrentAdmin, Locale } from 'adminjs'
import type { Request, RequestHandler } from 'express'
import { allowOrigins } from '../../src/http/security-headers.js'
import type { SignInView } from '../../src/http/sign-in.js'
import { signedInStaff } from '../../src/http/staff-gate.js'
import type { Catalog } from '../../src/schema/catalog/model.js'
import { currentAdminOf } from '../adapter/caller.js'
import { textsIn } from '../options/words.js'
import type { AdminState } from '../protocol/protocol.js'
import { languagesOf, localeNotices } from '../translations/adminjs-locale.js'
import {
  catalogueRoute,
  offeredLanguages,
  speechFor,
  type Speech,
} from '../translations/languages.js'
import { relabelled } from '../translations/relabel.js'
import { iconNotices } from './icons.js'
import { lookFor, lookNotices, optionFor, type Look } from './look.js'
import { shellPage, signInPage } from './shell.js'

interface Screens {
  signInPage(view: SignInView, request: Request): Promise<string>
  page: RequestHandler
  catalogues: RequestHandler
}

/** The admin's two HTML pages, in each reader's language and look. */
export async function createScreens(
  catalog: Catalog,
  { options }: AdminJS,
  stateFor: (request: Request) => Promise<AdminState>,
): Promise<Screens> {
  const { rootPath } = options
  const localeFor = (admin?: CurrentAdmin): Promise<Partial<Locale>> =>
    optionFor<Locale>(options.locale, admin)
  const locale = await localeFor()
  const texts = textsIn(locale)
  const offered = offeredLanguages(catalog.translations, languagesOf(catalog, locale))
  catalog.notices.push(
    ...(await lookNotices(options)),
    ...iconNotices(catalog),
    ...localeNotices(catalog, locale),
  )

  async function dress(request: Request, admin?: CurrentAdmin): Promise<[Speech, Look]> {
    const look = await lookFor(options, rootPath, admin)
    if (request.res) allowOrigins(request.res, { ...look, images: [look.brand.logo, look.favicon] })
    return [speechFor(offered, request, rootPath, await localeFor(admin)), look]
  }
  return {
    signInPage: async (view, request) => signInPage(view, ...(await dress(request))),
    async page(request, response) {
      const [speech, look] = await dress(request, currentAdminOf(signedInStaff(request)))
      const state = relabelled(await stateFor(request), texts.get(speech.language.code))
      response.set('Cache-Control', 'no-store').send(shellPage(state, speech, look))
    },
    catalogues: catalogueRoute(offered),
  }
}
