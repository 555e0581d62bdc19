import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'

// The headless shell takes half the processor time of the whole browser.
const COMMANDS = [
  'chromium-headless-shell',
  'chromium',
  'chromium-browser',
  'google-chrome',
  'google-chrome-stable',
]
const INSTALLED = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  '/Applications/Chromium.app/Contents/MacOS/Chromium',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
]

export const NO_CHROME = 'No Chrome or Chromium was found. Install one, or set CHROME_PATH.'

export const chromePath = [
  process.env.CHROME_PATH ?? '',
  ...COMMANDS.flatMap((command) =>
    (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, command)),
  ),
  ...INSTALLED,
].find((path) => existsSync(path))
