import type { Tags } from '../probe/types.js';

const MESH = 3;
export const SEGMENT = '18538067';
export const TRACKS = '1654ae6b';
export const TRACK_ENTRY = 'ae';
/** By ffprobe's names. */
export const CROP_SIDES = { crop_left: '54cc', crop_right: '54dd', crop_top: '54bb', crop_bottom: '54aa' };

/** `id` is in hexadecimal. */
export function element(id: string, ...content: Uint8Array[]): Buffer {
  const size = Buffer.alloc(8);
  size.writeBigUInt64BE((1n << 56n) | BigInt(content.reduce((sum, { length }) => sum + length, 0)));
  return Buffer.concat([Buffer.from(id, 'hex'), size, ...content]);
}

export function floatElement(id: string, value: number): Buffer {
  return element(id, Buffer.from(Float64Array.of(value).buffer).swap64());
}

const readFloat = (body?: Buffer): number =>
  body?.length === 8 ? body.readDoubleBE() : body?.length === 4 ? body.readFloatBE() : 0;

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
  const pixels = (id: string): string => `${Number.parseInt(field(id)?.toString('hex') || '0', 16)}`;
  const crop = Object.fromEntries(Object.entries(CROP_SIDES).map(([side, id]) => [side, pixels(id)]));
  const [yaw = '', pitch = '', roll = ''] = ['7673', '7674', '7675'].map((id) => `${readFloat(field('7670', id))}`);
  const mesh = field('7670', '7671')?.at(-1) === MESH && (field('7670', '7672')?.toString('hex') ?? '');
  return [
    ...(Object.values(crop).some(Number) ? [{ side_data_type: 'Frame Cropping', ...crop }] : []),
    ...(mesh === false ? [] : [{ side_data_type: 'Spherical Mapping', mesh, yaw, pitch, roll }]),
  ];
}
