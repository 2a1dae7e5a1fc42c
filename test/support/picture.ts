// A frame's top three quarters are a grid of black and white blocks: 16 bits of frame number, 2 of track, 6 of check.
// The last quarter moves, so that an encoder has motion to predict and a missing reference shows.
const COLUMNS = 8;
const ROWS = 4;
const BLOCKS = 24;
const THUMBNAIL_BLOCK = 4;

/** The size to which a frame is scaled, in 8-bit gray, for `readLabel`. */
export const THUMBNAIL = { width: COLUMNS * THUMBNAIL_BLOCK, height: ROWS * THUMBNAIL_BLOCK };

const withCheck = (label) => label | ((Math.imul(label + 1, 0x9e3779b1) >>> 26) << 18);

/** One yuv420p frame that shows its own number and track. */
export function drawFrame(number, track, width, height) {
  if (number > 0xffff || track > 3) throw new RangeError('A recording holds 65,536 frames and 4 video tracks');
  const bits = withCheck(number | (track << 16));
  const frame = Buffer.alloc(width * height + 2 * Math.ceil(width / 2) * Math.ceil(height / 2), 120 + (number % 16));
  for (let y = 0; y < height; y++) {
    const firstBlock = Math.floor((y * ROWS) / height) * COLUMNS;
    for (let x = 0; x < width; x++) {
      const block = firstBlock + Math.floor((x * COLUMNS) / width);
      const moving = 48 + (((x + number) * 9 + y * 13) % 160);
      frame[y * width + x] = block < BLOCKS ? 16 + 219 * ((bits >> block) & 1) : moving;
    }
  }
  return frame;
}

/** The number and track that a thumbnail shows. Both are NaN for a picture that is not one of ours, or is damaged. */
export function readLabel(thumbnail) {
  let bits = 0;
  for (let block = 0; block < BLOCKS; block++) {
    const x = (block % COLUMNS) * THUMBNAIL_BLOCK + 1;
    const y = Math.floor(block / COLUMNS) * THUMBNAIL_BLOCK + 1;
    const at = y * THUMBNAIL.width + x;
    if (thumbnail[at] + thumbnail[at + THUMBNAIL.width + 1] > 255) bits |= 1 << block;
  }
  if (withCheck(bits & 0x3ffff) !== bits) return { number: Number.NaN, track: Number.NaN };
  return { number: bits & 0xffff, track: (bits >> 16) & 3 };
}
