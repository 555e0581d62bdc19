import { createHash } from 'node:crypto'
import { fileURLToPath } from 'node:url'
import passwordsFeature from '@adminjs/passwords'
import uploadFeature from '@adminjs/upload'
import { ComponentLoader, ValidationError } from 'adminjs'
import { defineConfig, defineModel } from 'duebook'

const componentLoader = new ComponentLoader()
const add = (name) =>
  componentLoader.add(name, fileURLToPath(new URL(`components/${name}`, import.meta.url)))
const provider = { local: { bucket: process.env.UPLOADS, opts: {} } }
const hidden = { isVisible: false }
const stars = {
  components: { list: add('stars'), show: add('stars'), edit: add('rate'), filter: add('rate') },
}

const refuseSerial = (request) => {
  if (request.payload?.name !== 'Stolen') return request
  throw new ValidationError({ serial: { message: 'This number is on the list of lost tools.' } })
}

const tool = {
  resource: 'Tool',
  options: {
    listProperties: ['name', 'stars', 'photo'],
    filterProperties: ['stars', 'name'],
    properties: {
      stars,
      name: { props: { placeholder: 'What it is called' } },
      serial: { isDisabled: true },
      specs: { components: { edit: add('weight') } },
      photoKey: hidden,
      photoType: hidden,
    },
    actions: {
      edit: { before: refuseSerial },
      rename: {
        actionType: 'record',
        component: add('rename'),
        handler: (_request, _response, { record }) => ({ record: record.toJSON() }),
      },
    },
  },
  features: [
    uploadFeature({
      componentLoader,
      provider,
      properties: { file: 'photo', key: 'photoKey', mimeType: 'photoType' },
    }),
  ],
}

const keeper = {
  resource: 'Keeper',
  options: {
    properties: { digest: hidden },
  },
  features: [
    passwordsFeature({
      componentLoader,
      properties: { password: 'password', encryptedPassword: 'digest' },
      hash: (password) => createHash('sha256').update(password).digest('hex'),
    }),
  ],
}

const layout = [
  ['@H3', { children: 'About the book' }],
  [
    { flex: true },
    [
      ['title', { flexGrow: 1, mr: 'lg' }],
      ['author', { flexGrow: 1 }],
    ],
  ],
  'file',
]
const manual = {
  resource: 'Manual',
  options: {
    properties: { keys: hidden, buckets: hidden, types: hidden },
    actions: {
      show: { layout },
      edit: { layout },
      new: { layout, after: (answer) => ({ ...answer, redirectUrl: '/admin/resources/Manual' }) },
    },
  },
  features: [
    uploadFeature({
      componentLoader,
      provider,
      multiple: true,
      properties: { key: 'keys', bucket: 'buckets', mimeType: 'types' },
    }),
  ],
}

export default defineConfig({
  models: [defineModel('Tool', { inline: { parts: true } })],
  adminjs: {
    componentLoader,
    branding: { theme: { colors: { primary100: '#7a1fa2' } } },
    env: { TOWN: 'Leeds' },
    locale: {
      language: 'en',
      translations: { en: { messages: { counted: 'Counted in {{town}}.' } } },
    },
    resources: [
      tool,
      {
        resource: 'Part',
        options: { properties: { stars, name: { components: { show: add('broken') } } } },
      },
      keeper,
      manual,
    ],
    pages: {
      stock: {
        component: add('stock'),
        handler: async (_request, _response, { _admin }) => ({
          tools: await _admin.findResource('Tool').count(),
        }),
      },
    },
  },
})
