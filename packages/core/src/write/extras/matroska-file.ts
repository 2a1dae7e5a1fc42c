import { element, type TagList } from '@hushcut/ffmpeg/internal';

const text = (id: string, value: string): Buffer => element(id, Buffer.from(value));
const byte = (id: string, value: number): Buffer => element(id, Uint8Array.of(value));

/** The least Matroska file that ffmpeg opens, around `content`. */
function matroskaFile(content: Buffer): Buffer {
  const header = element('1a45dfa3', text('4282', 'matroska'));
  const info = element('1549a966', element('2ad7b1', Buffer.from('0f4240', 'hex')));
  // Number 1, of type subtitle.
  const tracks = element('1654ae6b', element('ae', byte('d7', 1), byte('83', 0x11), text('86', 'S_TEXT/UTF8')));
  const cluster = element('1f43b675', byte('e7', 0), element('a3', Buffer.from('8100008020', 'hex')));
  return Buffer.concat([header, element('18538067', info, tracks, content, cluster)]);
}

/** ffmpeg's `-attach` cannot read a pipe. The MIME type is neutral, since it would make a video track of a picture. */
export function matroskaWithAttachment(bytes: Uint8Array): Buffer {
  const file = element('61a7', text('466e', 'file'), text('4660', 'application/octet-stream'), element('465c', bytes));
  return matroskaFile(element('1941a469', file));
}

/** Arguments, NUT and, in older versions, ffmpeg's own text format all limit the length of a tag. This does not. */
export function matroskaWithTags(tags: TagList): Buffer {
  const pairs = tags.map(([name, value]) => element('67c8', text('45a3', name), text('4487', value)));
  return matroskaFile(element('1254c367', element('7373', element('63c0', byte('68ca', 50)), Buffer.concat(pairs))));
}
