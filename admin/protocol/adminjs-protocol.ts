// What the screens are told of a developer's AdminJS options. Each part is absent without them.

/** The names that components have in the `componentLoader`. */
export type PropertyComponents = Partial<Record<'list' | 'show' | 'edit' | 'filter', string>>

export interface FieldExtras {
  /** It has no column: `after` hooks give its value in `params`, and `before` hooks take it. */
  isVirtual?: boolean
  /** The form shows it, though it cannot be edited. */
  isDisabled?: boolean
  hideLabel?: boolean
  /** Further attributes for its input, such as `rows` or `placeholder`. */
  props?: Record<string, unknown>
  components?: PropertyComponents
}

/** AdminJS's parsed `layout`: a box with others in it, or a property. */
export interface LayoutElement {
  properties: string[]
  props: Record<string, unknown>
  layoutElements: LayoutElement[]
  component: string
}

export interface ActionExtras {
  /** On one of `builtIn`: the text of its button. */
  label?: string
  /** A developer's action asks nothing first, unless it has a guard. */
  runsAtOnce?: boolean
  /** A sentence to confirm first. */
  guard?: string
  /** One of Feather's, by its name in `@adminjs/design-system`. */
  icon?: string
  variant?: string
  /** It has a screen of its own, which sends its own requests. */
  component?: string
  showInDrawer?: boolean
  hideActionHeader?: boolean
  layout?: LayoutElement[]
}

export interface ModelExtras {
  /** What AdminJS's addresses call it, where that is not its name. */
  resourceId?: string
  /** Where its line in the sidebar leads. */
  href?: string
  /** The fields of the record's page, the form and the filter menu, in their order. */
  showFields?: string[]
  editFields?: string[]
  filterFields?: string[]
  /** For the actions that have no entry in `actions`, such as `edit`. A hidden one is `false`. */
  builtIn?: Record<string, ActionExtras | false>
}

/** With neither picture, the name stands alone. A logo takes its place. */
export interface Brand {
  name: string
  icon?: string
  logo?: string
}

export interface SiteExtras {
  /** Each is at `pages/NAME`, and its handler at `api/pages/NAME`. */
  pages?: { name: string; label: string; icon?: string; component?: string }[]
  /** The component that takes the place of the home page's panels. Its handler is `api/dashboard`. */
  dashboard?: string
}
