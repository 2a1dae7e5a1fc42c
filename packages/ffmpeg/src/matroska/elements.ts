import type { Tags } from '../probe/types.js';

const MESH = 3;
export const SEGMENT = '18538067';
export const TRACKS = '1654ae6b';
export const TRACK_ENTRY = 'ae';

/** `id` is in hexadecimal. */
export function element(id: string, ...content: Uint8Array[]): Buffer {
  const size = Buffer.alloc(8);
  size.writeBigUInt64BE((1n << 56n) | BigInt(content.reduce((sum, { length }) => sum + length, 0)));
  return Buffer.concat([Buffer.from(id, 'hex'), size, ...content]);
}

export function floatElement(id: string, value: number): Buffer {
  return element(id, Buffer.from(Float64Array.of(value).buffer).swap64());
}

interface Element {
  readonly id: string;
  /** With its id and size. */
  readonly bytes: Buffer;
  readonly body: Buffer;
}

/** An id or a size has one byte more than its first has leading zeros. */
const fieldBytes = (first = 0): number => Math.clz32(first) - 23;

/** The elements in `bytes`, which may end inside the last. */
export function readElements(bytes: Buffer): Element[] {
  const elements: Element[] = [];
  for (let at = 0; at < bytes.length; ) {
    const sizeAt = at + fieldBytes(bytes[at]);
    const bodyAt = sizeAt + fieldBytes(bytes[sizeAt]);
    const first = (bytes[sizeAt] ?? 0) & (0xff >> (bodyAt - sizeAt));
    const end = bodyAt + bytes.subarray(sizeAt + 1, bodyAt).reduce((size, byte) => 256 * size + byte, first);
    elements.push({
      id: bytes.toString('hex', at, sizeAt),
      bytes: bytes.subarray(at, end),
      body: bytes.subarray(bodyAt, end),
    });
    at = end;
  }
  return elements;
}

/** The first element of each of these ids inside the one before. */
export function findElement(bytes: Buffer, ...[wanted, ...deeper]: string[]): Element | undefined {
  const found = readElements(bytes).find(({ id }) => id === wanted);
  return found && deeper.length > 0 ? findElement(found.body, ...deeper) : found;
}

/** What a track in a file's first bytes says of its picture, and ffprobe may not list. */
export function unlistedSideData(head: Buffer, trackIndex: number): Tags[] {
  const tracks = readElements(findElement(head, SEGMENT, TRACKS)?.body ?? Buffer.alloc(0));
  const entry = tracks.filter(({ id }) => id === TRACK_ENTRY)[trackIndex];
  const field = (...ids: string[]): Buffer | undefined => entry && findElement(entry.body, 'e0', ...ids)?.body;
  const isCropped = ['54aa', '54bb', '54cc', '54dd'].some((side) => field(side)?.some(Boolean));
  const names = [isCropped && 'Frame Cropping', field('7670', '7671')?.at(-1) === MESH && 'mesh projection'];
  return names.flatMap((name) => (name ? { side_data_type: name } : []));
}
