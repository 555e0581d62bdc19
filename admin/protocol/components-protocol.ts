// What a page that shows an AdminJS component asks for first, at `api/components`.

export interface ComponentsAnswer {
  /** Where the bundle and its style sheet are, below the root path. */
  script: string
  style?: string
  /** The config's `env`, and AdminJS's store. They are JSON, so that no word in them is translated. */
  env: string
  store: string
}
