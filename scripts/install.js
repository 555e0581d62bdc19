import { installMissing } from './install-missing.js'

installMissing(['dependencies', 'devDependencies'])
