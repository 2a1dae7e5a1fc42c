/** How a container lays out its chunks. */
interface ChunkForm {
  readonly headerBytes: number;
  /** Chunks start at multiples of this. */
  readonly alignBytes: number;
  /** The size of what follows the header at `offset`. */
  bodyBytes(bytes: Buffer, offset: number): number;
}

/** The header of a WAV, RF64, Wave64, AIFF, CAF or AU file. Offsets count from the start of the file. */
export interface SoundHeader {
  /** Absent if nothing may follow the sound. */
  readonly form?: ChunkForm;
  readonly soundStart: number;
  /** Where it says that the sound ends. */
  readonly soundEnd: number;
  /** Where it says that the file ends, if it does. */
  readonly fileEnd?: number;
  /** The bytes before the sound, changed so that ffmpeg reads on for as long as it is fed. */
  readonly unsized: Buffer;
}

/** A header must fit in this. */
export const MAX_HEADER_BYTES = 2 ** 20;
const UNSTATED_SIZE = 0xffff_ffff;
/** For formats that have no way to say "unknown". */
const ENDLESS_BYTES = 2n ** 44n;

const IFF = { headerBytes: 8, alignBytes: 2 };
const LITTLE_ENDIAN: ChunkForm = { ...IFF, bodyBytes: (bytes, offset) => bytes.readUInt32LE(offset + 4) };
const BIG_ENDIAN: ChunkForm = { ...IFF, bodyBytes: (bytes, offset) => bytes.readUInt32BE(offset + 4) };
const WAVE64: ChunkForm = {
  headerBytes: 24,
  alignBytes: 8,
  bodyBytes: (bytes, offset) => Math.max(0, Number(bytes.readBigUInt64LE(offset + 16)) - 24),
};
const CAF: ChunkForm = {
  headerBytes: 12,
  alignBytes: 1,
  bodyBytes: (bytes, offset) => Number(bytes.readBigUInt64BE(offset + 4)),
};

export const chunkId = (bytes: Buffer, offset: number): string => bytes.toString('latin1', offset, offset + 4);

/** The room that the chunk at `offset` takes, with its header and padding. */
export function chunkBytes(form: ChunkForm, bytes: Buffer, offset: number): number {
  return form.headerBytes + Math.ceil(form.bodyBytes(bytes, offset) / form.alignBytes) * form.alignBytes;
}

/** Throws a `RangeError` if the bytes end first. */
function findChunk(form: ChunkForm, head: Buffer, from: number, id: string): number {
  let offset = from;
  while (chunkId(head, offset) !== id) offset += chunkBytes(form, head, offset);
  return offset;
}

function copyUpTo(head: Buffer, end: number): Buffer {
  if (end > head.length) throw new RangeError('The header goes on past these bytes.');
  return Buffer.from(head.subarray(0, end));
}

function readWav(head: Buffer, form: ChunkForm): SoundHeader | undefined {
  const data = findChunk(form, head, 12, 'data');
  const soundStart = data + 8;
  const size = form.bodyBytes(head, data);
  if (size === UNSTATED_SIZE) return undefined;
  const unsized = copyUpTo(head, soundStart).fill(0xff, data + 4);
  return { form, soundStart, soundEnd: soundStart + size, fileEnd: 8 + form.bodyBytes(head, 0), unsized };
}

function readRf64(head: Buffer): SoundHeader {
  const soundStart = findChunk(LITTLE_ENDIAN, head, 12, 'data') + 8;
  const soundEnd = soundStart + Number(head.readBigUInt64LE(28));
  const unsized = copyUpTo(head, soundStart);
  unsized.writeBigUInt64LE(ENDLESS_BYTES, 28);
  return { form: LITTLE_ENDIAN, soundStart, soundEnd, fileEnd: 8 + Number(head.readBigUInt64LE(20)), unsized };
}

function readWave64(head: Buffer): SoundHeader {
  const data = findChunk(WAVE64, head, 40, 'data');
  const soundStart = data + 24;
  const unsized = copyUpTo(head, soundStart);
  unsized.writeBigUInt64LE(ENDLESS_BYTES, 16);
  unsized.writeBigUInt64LE(ENDLESS_BYTES, data + 16);
  const soundEnd = soundStart + WAVE64.bodyBytes(head, data);
  return { form: WAVE64, soundStart, soundEnd, fileEnd: Number(head.readBigUInt64LE(16)), unsized };
}

function readAiff(head: Buffer): SoundHeader | undefined {
  const data = findChunk(BIG_ENDIAN, head, 12, 'SSND');
  const soundStart = data + 16 + head.readUInt32BE(data + 8);
  const unsized = copyUpTo(head, soundStart);
  // With its description after the sound, it cannot be read without seeking.
  if (!unsized.includes('COMM')) return undefined;
  unsized.writeUInt32BE(0xffff_fff0, 4);
  unsized.writeUInt32BE(0xffff_0000, data + 4);
  const soundEnd = Math.max(soundStart, data + 8 + head.readUInt32BE(data + 4));
  return { form: BIG_ENDIAN, soundStart, soundEnd, fileEnd: 8 + head.readUInt32BE(4), unsized };
}

function readCaf(head: Buffer): SoundHeader | undefined {
  // Packets of no fixed size can be found only through a table, which ends where the header says.
  if (head.readUInt32BE(36) === 0) return undefined;
  const data = findChunk(CAF, head, 8, 'data');
  const size = Number(head.readBigInt64BE(data + 4));
  if (size < 0) return undefined;
  const soundStart = data + 16;
  const unsized = copyUpTo(head, soundStart).fill(0xff, data + 4, data + 12);
  return { form: CAF, soundStart, soundEnd: soundStart + Math.max(0, size - 4), unsized };
}

function readAu(head: Buffer): SoundHeader | undefined {
  const soundStart = head.readUInt32BE(4);
  const size = head.readUInt32BE(8);
  if (size === UNSTATED_SIZE || soundStart < 24) return undefined;
  return { soundStart, soundEnd: soundStart + size, unsized: copyUpTo(head, soundStart).fill(0xff, 8, 12) };
}

function readAny(head: Buffer): SoundHeader | undefined {
  const magic = `${chunkId(head, 0)} ${chunkId(head, 8)}`;
  if (magic === 'RIFF WAVE') return readWav(head, LITTLE_ENDIAN);
  if (magic === 'RIFX WAVE') return readWav(head, BIG_ENDIAN);
  if (/^(RF|BW)64 WAVE/.test(magic)) return readRf64(head);
  if (/^FORM AIF[FC]/.test(magic)) return readAiff(head);
  if (magic === 'caff desc') return readCaf(head);
  if (magic.startsWith('riff')) return readWave64(head);
  return magic.startsWith('.snd') ? readAu(head) : undefined;
}

/** Undefined for another format, for a header that states no size, and for one that goes on past `head`. */
export function readSoundHeader(head: Buffer): SoundHeader | undefined {
  try {
    return readAny(head);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
