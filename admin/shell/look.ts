import type { AdminJSOptions, Assets, BrandingOptions, CurrentAdmin } from 'adminjs'
import { listed } from '../../src/base/words.js'
import type { Brand } from '../protocol/adminjs-protocol.js'
import { readManifest } from './assets.js'
import { colourRules, unusableColours } from './colours.js'

/** AdminJS's `branding` and `assets`, as one reader gets them. */
export interface Look {
  brand: Brand
  favicon: string
  /** CSS that sets the theme's colours. */
  colours: string
  styles: string[]
  scripts: string[]
}

type Given<Option> = Option | ((admin?: CurrentAdmin) => Option | Promise<Option>) | undefined

export async function optionFor<Option extends object>(
  given: Given<Option>,
  admin?: CurrentAdmin,
): Promise<Partial<Option>> {
  return (typeof given === 'function' ? await given(admin) : given) ?? {}
}

/** With no `admin` it is the sign-in page's, where no script but the browser's sees a password. */
export async function lookFor(
  options: AdminJSOptions,
  rootPath: string,
  admin?: CurrentAdmin,
): Promise<Look> {
  const { companyName, logo, favicon, theme } = await optionFor<BrandingOptions>(
    options.branding,
    admin,
  )
  const { styles = [], scripts = [] } = await optionFor<Assets>(options.assets, admin)
  const icon = `${rootPath}/assets/${readManifest().icon}`
  return {
    brand: {
      name: companyName || 'Duebook',
      ...(logo === undefined ? { icon } : logo && { logo }),
    },
    favicon: favicon || icon,
    colours: colourRules(theme?.colors),
    styles,
    scripts: admin ? scripts : [],
  }
}

/** What `branding`, `assets` and overrides ask for in vain. A function is asked as for the sign-in page. */
export async function lookNotices(options: AdminJSOptions): Promise<string[]> {
  const { theme = {}, withMadeWithLove } = await optionFor<BrandingOptions>(options.branding)
  const { coreScripts } = await optionFor<Assets>(options.assets)
  const { colors, ...rest } = theme
  const forComponents = [
    ...Object.keys(rest),
    ...unusableColours(colors).map((name) => `colors.${name}`),
  ]
  const overridden = overriddenIn(options.componentLoader)
  return [
    overridden.length > 0 &&
      `Duebook's own screens do not use the overridden AdminJS components ${listed(overridden)}.`,
    forComponents.length > 0 &&
      `Duebook's own screens do not follow ${listed(forComponents)} of adminjs.branding.theme.`,
    withMadeWithLove && 'adminjs.branding.withMadeWithLove has no effect in Duebook.',
    coreScripts && 'adminjs.assets.coreScripts has no effect in Duebook.',
  ].filter((notice) => typeof notice === 'string')
}

/** The loader has no public way to tell an override from an addition. */
function overriddenIn(loader: object = {}): string[] {
  const { components = {} } = loader as { components?: Record<string, { overrides?: boolean }> }
  return Object.keys(components).filter((name) => components[name]?.overrides)
}
