// Layer III frames, as in ISO/IEC 11172-3 (MPEG-1) and 13818-3 (the lower sample rates).
// A frame is a header, perhaps a CRC, side information, and then room for main data: its own, or that of later frames.

const MPEG1_KILOBITS = [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
const MPEG2_KILOBITS = [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
/** By the header's version (2.5, reserved, 2, 1) and sampling_frequency. */
const SAMPLE_RATES = [[11025, 12000, 8000], [], [22050, 24000, 16000], [44100, 48000, 32000]];
const MAX_BITRATE_INDEX = 14;
/** The syncword and the layer. */
const FIXED_MASK = 0xffe60000 | 0;
const FIXED_BITS = 0xffe20000 | 0;
const PROTECTION_BIT = 0x10000;

const headerOf = (frame: Buffer): number => frame.readInt32BE(0);
const isMpeg1 = (header: number): boolean => ((header >> 19) & 3) === 3;
const isMono = (header: number): boolean => ((header >> 6) & 3) === 3;
const sideInfoStart = (header: number): number => (header & PROTECTION_BIT ? 4 : 6);
const beginBits = (header: number): number => (isMpeg1(header) ? 9 : 8);

const bitrateIndex = (header: number): number => (header >> 12) & 15;
export const frameSamples = (header: number): number => (isMpeg1(header) ? 1152 : 576);

/** Undefined if it is not the header of a Layer III frame. */
export function sampleRateOf(header: number): number | undefined {
  return (header & FIXED_MASK) === FIXED_BITS ? SAMPLE_RATES[(header >> 19) & 3]?.[(header >> 10) & 3] : undefined;
}

export function frameBytes(header: number): number {
  const kilobits = (isMpeg1(header) ? MPEG1_KILOBITS : MPEG2_KILOBITS)[bitrateIndex(header)] ?? 0;
  return Math.floor((125 * kilobits * frameSamples(header)) / (sampleRateOf(header) ?? 1)) + ((header >> 9) & 1);
}

export function mainDataStart(header: number): number {
  const [mono, stereo] = isMpeg1(header) ? [17, 32] : [9, 17];
  return sideInfoStart(header) + (isMono(header) ? mono : stereo);
}

/** How much main data the frame has room for. */
export const roomBytes = (frame: Buffer): number => frame.length - mainDataStart(headerOf(frame));

function sideInfoBits(frame: Buffer, fromBit: number, count: number): number {
  const bytes = frame.readUIntBE(sideInfoStart(headerOf(frame)) + (fromBit >> 3), 3);
  return (bytes >> (24 - (fromBit & 7) - count)) & ((1 << count) - 1);
}

/** main_data_begin: how many of the frame's bytes are in the frames before it. */
export const borrowedBytes = (frame: Buffer): number => sideInfoBits(frame, 0, beginBits(headerOf(frame)));

/** How many bytes are left for the next frame to borrow, after this one's main data. */
export function spareBytes(frame: Buffer): number {
  const header = headerOf(frame);
  const channels = isMono(header) ? 1 : 2;
  // Each channel of each granule has a block that starts with part2_3_length. The blocks end the side information.
  const [blockCount, blockBits] = isMpeg1(header) ? [2 * channels, 59] : [channels, 63];
  const endBit = 8 * (mainDataStart(header) - sideInfoStart(header));
  let usedBits = 0;
  for (let block = 1; block <= blockCount; block++) usedBits += sideInfoBits(frame, endBit - block * blockBits, 12);
  return Math.max(0, borrowedBytes(frame) + roomBytes(frame) - Math.ceil(usedBits / 8));
}

function withCrc(frame: Buffer): Buffer {
  const header = headerOf(frame);
  if (header & PROTECTION_BIT) return frame;
  let crc = 0xffff;
  for (const byte of [...frame.subarray(2, 4), ...frame.subarray(6, mainDataStart(header))]) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? 0x8005 : 0)) & 0xffff;
  }
  frame.writeUInt16BE(crc, 4);
  return frame;
}

/** The frame with no sound of its own, so that its room and `borrowed` bytes before it are spare. */
export function muted(frame: Buffer, borrowed: number): Buffer {
  const header = headerOf(frame);
  const changed = Buffer.from(frame).fill(0, sideInfoStart(header), mainDataStart(header));
  changed.writeUInt16BE(borrowed << (16 - beginBits(header)), sideInfoStart(header));
  return withCrc(changed);
}

/** The same sound at the next bit rate, which adds room at its end. Undefined at the highest. */
export function enlarged(frame: Buffer): Buffer | undefined {
  if (bitrateIndex(headerOf(frame)) === MAX_BITRATE_INDEX) return undefined;
  const header = headerOf(frame) + (1 << 12);
  const changed = Buffer.concat([frame], frameBytes(header));
  changed.writeInt32BE(header);
  return withCrc(changed);
}

export function silentFrame(header: number): Buffer {
  const frame = Buffer.alloc(frameBytes(header));
  frame.writeInt32BE(header);
  return withCrc(frame);
}

/** A header for this format, at a low bit rate. */
export function plainHeader(sampleRate: number, channels: number): number {
  const version = SAMPLE_RATES.findIndex((rates) => rates.includes(sampleRate));
  const frequency = SAMPLE_RATES[version]?.indexOf(sampleRate) ?? 0;
  return FIXED_BITS | (version << 19) | PROTECTION_BIT | (4 << 12) | (frequency << 10) | (channels === 1 ? 0xc0 : 0);
}
