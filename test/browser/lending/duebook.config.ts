import { fileURLToPath } from 'node:url'
import { ComponentLoader } from 'adminjs'
import { defineConfig } from 'duebook'

const componentLoader = new ComponentLoader()
const component = componentLoader.add('Told', fileURLToPath(new URL('told.jsx', import.meta.url)))
const handler = async () => ({})

export default defineConfig({
  adminjs: {
    componentLoader,
    dashboard: { component },
    pages: { openingHours: { component, icon: 'Clock' } },
    branding: (admin) => ({
      companyName: admin ? `Lending for ${admin.role}` : 'Lending',
      logo: "data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg' width='120' height='30'><rect width='120' height='30' fill='navy'/></svg>",
      theme: { colors: { primary100: '#3040d6' } },
    }),
    assets: async (admin) => ({
      scripts: admin?.role === 'viewer' ? ['https://scripts.invalid/a.js?b;c'] : [],
      styles: admin?.role === 'viewer' ? ['//styles.invalid:8443/a.css', '/own.css'] : [],
    }),
    locale: {
      language: 'en',
      availableLanguages: ['en', 'de'],
      translations: {
        en: { messages: { counted: 'Counted {{count}} tools.' } },
        de: {
          labels: { tools: 'Werkzeuge' },
          actions: { count: 'Zählen' },
          buttons: { login: 'Anmelden' },
          messages: { counted: '{{count}} Werkzeuge gezählt.' },
          resources: { tools: { properties: { name: 'Bezeichnung' } } },
        },
      },
    },
    resources: [
      {
        resource: 'Tool',
        options: {
          id: 'tools',
          navigation: { name: 'Workshop', icon: 'Tool' },
          actions: {
            new: { showInDrawer: true, icon: 'Zap' },
            delete: { isVisible: false },
            count: {
              actionType: 'resource',
              component: false,
              icon: 'Hash',
              variant: 'success',
              handler: async () => ({
                notice: { type: 'success', message: 'counted', options: { count: 1 } },
                redirectUrl: '/admin/resources/tools/records/1/show',
              }),
            },
            inspect: { actionType: 'record', component, handler, guard: 'Is it unplugged?' },
            label: {
              name: 'Print labels',
              actionType: 'bulk',
              component,
              handler,
              showInDrawer: true,
            },
          },
        },
      },
      {
        resource: 'Loan',
        options: {
          navigation: null,
          href: ({ h }) => h.listUrl('Loan', '?q=late'),
          actions: {
            show: { component },
            edit: { guard: 'Has the borrower agreed?', hideActionHeader: true },
          },
        },
      },
    ],
  },
})
