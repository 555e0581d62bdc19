import { defineArea } from '../../index.js'
import { mails } from './access/mails.js'
import { profile, user } from './declarations.js'
import { PRIVACY } from './profile/privacy.js'

export const memberSite = defineArea({
  name: 'member-site',
  models: [user, profile],
  ownFields: { Profile: ['picture', ...PRIVACY.map(({ setting }) => setting)] },
  mails,
  // Loaded here, because only the server needs the pages.
  routes: async (context) => (await import('./routes.js')).siteRoutes(context),
})
