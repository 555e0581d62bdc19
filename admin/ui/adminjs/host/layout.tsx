import * as designSystem from '@adminjs/design-system'
import type { ComponentType, ReactNode } from 'react'
import type { LayoutProps } from '../contract.js'

const PARTS = designSystem as unknown as Record<string, ComponentType<{ children: ReactNode }>>

export function Layout({ layout, draw }: LayoutProps): ReactNode {
  return layout.map(({ component, props, properties, layoutElements }, index) => {
    const Part = PARTS[component]
    if (!Part) throw new Error(`@adminjs/design-system has no component named "${component}".`)
    return (
      <Part key={index} {...props} data-part={component}>
        {properties.map(draw)}
        <Layout layout={layoutElements} draw={draw} />
        {props.children as ReactNode}
      </Part>
    )
  })
}
