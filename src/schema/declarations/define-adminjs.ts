import type { AdminJSOptions, FeatureType, ResourceOptions } from 'adminjs'

export interface AdminJsResource {
  /** A model's name, or `{ model, client }` as `@adminjs/prisma` takes it. The client is not used. */
  resource: string | { model: { name: string }; client?: unknown; clientModule?: unknown }
  options?: ResourceOptions
  features?: FeatureType[]
}

/** AdminJS's own options. Every model is a resource, whether or not it is listed. */
export interface AdminJsConfig extends Omit<AdminJSOptions, 'resources'> {
  resources?: (AdminJsResource | AdminJsResource['resource'])[]
}
