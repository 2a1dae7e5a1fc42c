import type { FileHandle } from 'node:fs/promises';
import { readAt } from '../file.js';
import type { StoredTag } from './stored.js';

const FOOTER_BYTES = 32;
const ID3V1_BYTES = 128;
const MAX_TAG_BYTES = 16 * 2 ** 20;

/** The items of the APEv2 tag that ends a file, or stands before its ID3v1 tag. */
export async function readApe(file: FileHandle): Promise<StoredTag[]> {
  const tailAt = Math.max(0, (await file.stat()).size - FOOTER_BYTES - ID3V1_BYTES);
  const tail = await readAt(file, tailAt, FOOTER_BYTES + ID3V1_BYTES);
  const footerAt = tail.subarray(0, 8 - FOOTER_BYTES).lastIndexOf('APETAGEX');
  const size = footerAt < 0 ? 0 : tail.readUInt32LE(footerAt + 12) - FOOTER_BYTES;
  if (size <= 0 || size > Math.min(MAX_TAG_BYTES, tailAt + footerAt)) return [];
  const items: StoredTag[] = [];
  // Each is its value's size, flags, a name and the value.
  for (let rest = await readAt(file, tailAt + footerAt - size, size); rest.indexOf(0, 8) > 8; ) {
    const bodyAt = rest.indexOf(0, 8) + 1;
    const [key, body] = [rest.toString('latin1', 8, bodyAt - 1), rest.subarray(bodyAt, bodyAt + rest.readUInt32LE(0))];
    const isBinary = rest.readUInt8(4) & 2;
    items.push({ kind: 'unfit', id: 'APEv2', name: key, body, values: isBinary ? undefined : `${body}`.split('\0') });
    rest = rest.subarray(bodyAt + body.length);
  }
  return items;
}
