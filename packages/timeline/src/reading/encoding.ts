import { analyse } from 'chardet';

/** chardet is slow, and sure long before this. */
const SAMPLE_BYTES = 2 ** 16;
/** Of 100. With less, chardet has only failed to rule an encoding out. */
const MIN_CONFIDENCE = 20;

/** Which UTF-16 the bytes are in, if either: by the byte-order mark, or else by where ASCII leaves its zeros. */
function sniffUtf16(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const head = bytes.subarray(0, 512);
  const zerosAt = (parity: number): number => head.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const lead = zerosAt(1) - zerosAt(0);
  if (Math.abs(lead) <= head.length / 8) return undefined;
  return lead > 0 ? 'utf-16le' : 'utf-16be';
}

/** A stray byte does not make UTF-8 anything else. */
function detectEncoding(bytes: Uint8Array): string {
  const firstBeyondAscii = bytes.findIndex((byte) => byte > 127);
  if (firstBeyondAscii < 0) return 'utf-8';
  const start = Math.max(0, firstBeyondAscii - 256);
  const likely = analyse(bytes.subarray(start, start + SAMPLE_BYTES))
    .filter(({ name, confidence }) => confidence >= MIN_CONFIDENCE && !/UTF-32|2022/.test(name))
    .map(({ name }) => name);
  return likely.includes('UTF-8') ? 'utf-8' : (likely[0] ?? 'windows-1252');
}

/**
 * The text of a user's file, without byte-order marks. `warning` names the encoding if that is not Unicode, since it
 * is then a guess.
 */
export function decodeText(content: string | Uint8Array): { text: string; warning?: string } {
  if (typeof content === 'string') return { text: content.replaceAll('\uFEFF', '') };
  const hasUtf8Mark = content[0] === 0xef && content[1] === 0xbb && content[2] === 0xbf;
  const bytes = hasUtf8Mark ? content.subarray(3) : content;
  const decoder = new TextDecoder(sniffUtf16(bytes) ?? detectEncoding(bytes));
  // Unless it streams, Node 20 reads Windows-1252 as Latin-1.
  const { text } = decodeText(decoder.decode(bytes, { stream: true }) + decoder.decode());
  if (decoder.encoding.startsWith('utf')) return { text };
  const name = decoder.encoding.toUpperCase().replace('WINDOWS', 'Windows');
  return { text, warning: `the text was read as ${name}. If its letters come out wrong, save it as UTF-8.` };
}

/**
 * Text in which ASCII is itself and every other byte, or UTF-16 unit, is carried through unread.
 * A byte-order mark is left out of it, and `encode` puts that back.
 */
export function decodeReversibly(bytes: Uint8Array): { text: string; encode: (text: string) => Uint8Array } {
  const utf16 = sniffUtf16(bytes);
  const unitBytes = utf16 ? 2 : 1;
  const isLittleEndian = utf16 === 'utf-16le';
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const units = new Uint16Array(Math.floor(bytes.length / unitBytes)).map((_, index) =>
    utf16 ? view.getUint16(2 * index, isLittleEndian) : view.getUint8(index),
  );
  let text = '';
  for (let at = 0; at < units.length; at += 8192) text += String.fromCharCode(...units.subarray(at, at + 8192));
  // As UTF-16 has it, and as UTF-8's three bytes.
  const mark = /^(\uFEFF|ï»¿)/.exec(text)?.[0] ?? '';

  const encode = (body: string): Uint8Array => {
    const changed = mark + body;
    const output = new DataView(new ArrayBuffer(changed.length * unitBytes));
    for (let index = 0; index < changed.length; index++) {
      if (utf16) output.setUint16(2 * index, changed.charCodeAt(index), isLittleEndian);
      else output.setUint8(index, changed.charCodeAt(index));
    }
    return new Uint8Array(output.buffer);
  };
  return { text: text.slice(mark.length), encode };
}
