import { counted, defineArea, defineModel, Refusal, sql, type SaveContext } from '../../index.js'
import { loadPlaces, loadRegions } from './iso-3166.js'

const address = defineModel('Address', {
  title: ['user', 'city'],
  list: ['user', 'street', 'postalCode', 'city', 'region', 'country'],
  search: ['user', 'street', 'postalCode', 'city'],
  fields: {
    user: { label: 'Member', editable: 'onCreate' },
    region: {
      narrow: ({ row, values: { country } }) =>
        country ? sql`${row.countryCode} = ${country}` : undefined,
    },
  },
})

const country = defineModel('Country', {
  list: ['name', 'code', 'regionCount'],
  sort: { by: 'name' },
  computed: { regionCount: { count: 'regions', label: 'Number of regions' } },
  beforeSave: capitaliseCode,
  async afterSave(context) {
    if (!context.before) await loadRegions(context, context.id)
  },
  actions: {
    loadPlaces: {
      on: 'model',
      writes: ['Country', 'Region'],
      label: 'Load countries and regions',
      help: 'Adds those of ISO 3166 that are missing, and changes none that are here.',
      async run(context) {
        const { countries, regions } = await loadPlaces(context)
        if (countries + regions === 0) return 'Every country and region is already here.'
        return `Added ${counted(countries, 'country')} and ${counted(regions, 'region')}.`
      },
    },
  },
})

const region = defineModel('Region', {
  list: ['name', 'code', 'country'],
  sort: { by: 'code' },
  fields: { country: { editable: 'onCreate' } },
  beforeSave: capitaliseCode,
})

const user = defineModel('User', {
  async beforeSave({ db, before, changes }) {
    if (!before || changes.address === undefined) return
    const found = await db.query(sql`SELECT FROM "Address" WHERE "userId" = ${before.id}`)
    if (found.length === 0) return
    throw Refusal.ofFields({
      address:
        'This follows the member’s postal address, under “More details” on their page. Change that.',
    })
  },
})

export const places = defineArea({ name: 'places', models: [address, country, region, user] })

function capitaliseCode({ changes }: SaveContext): void {
  if (typeof changes.code === 'string') changes.code = changes.code.toUpperCase()
}
