import { Refusal } from '../base/refusal.js'

export const PICTURE_LIMITS = { bytes: 20 * 2 ** 20, pixels: 110_000_000, storedSide: 512 }
// A progressive or interlaced picture is held in memory whole, and any other only a strip at a time.
const MOST_PIXELS_AT_ONCE = 65_000_000

const SIGNATURES = Object.entries({
  'image/jpeg': /^ffd8ff/,
  'image/png': /^89504e470d0a1a0a/,
  'image/webp': /^52494646.{8}57454250/,
})

/** Gives a small upright WebP that holds the pixels and nothing else, or refuses in a sentence. */
export async function preparePicture(content: Buffer): Promise<Buffer> {
  const { bytes, storedSide } = PICTURE_LIMITS
  if (content.length > bytes)
    throw new Refusal(`Choose a picture of at most ${bytes / 2 ** 20} MB.`)
  // Checked first, so that no other decoder, such as SVG's, ever sees the file.
  if (!pictureType(content)) throw new Refusal('Choose a JPEG, PNG or WebP picture.')
  const { default: sharp } = await import('sharp')
  let { pixels } = PICTURE_LIMITS
  try {
    const { isProgressive, format } = await sharp(content, { limitInputPixels: false }).metadata()
    if (isProgressive || format === 'webp') pixels = MOST_PIXELS_AT_ONCE
    return await sharp(content, { limitInputPixels: pixels, failOn: 'error' })
      .autoOrient()
      .resize(storedSide, storedSide, { fit: 'inside', withoutEnlargement: true })
      .webp({ quality: 85 })
      .toBuffer()
  } catch (cause) {
    const sentence = /pixel limit/.test(String(cause))
      ? `Choose a picture of at most ${pixels / 1e6} megapixels.`
      : 'This picture is damaged, and cannot be read.'
    throw new Refusal(sentence, { cause })
  }
}

/** By the file's first bytes, whatever its name says. */
export function pictureType(content: Buffer): string | undefined {
  const start = content.toString('hex', 0, 12)
  return SIGNATURES.find(([, signature]) => signature.test(start))?.[0]
}
