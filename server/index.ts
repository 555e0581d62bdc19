export * from '../src/index.js'
export { mountDuebook, type Mounted, type MountOptions } from './mount.js'
