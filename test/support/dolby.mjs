// Makes Dolby Vision 8.4 out of HLG, for tests and benchmarks. ffmpeg can write neither an RPU of its own nor, in every
// version, the record that declares them.
import { readFile, writeFile } from 'node:fs/promises';

const RPU_HEADER = [62 << 1, 1];
const RPU_PREFIX = 25;
const LOG2_DENOMINATOR = 23;
const SAMPLE_ENTRY_BYTES = 86;

const u = (width, value) => BigInt.asUintN(width, BigInt(value)).toString(2).padStart(width, '0');
const ue = (value) => u(2 * Math.floor(Math.log2(value + 1)) + 1, value + 1);
const each = (width, values) => values.map((value) => u(width, value)).join('');
const aligned = (bits) => bits.padEnd(8 * Math.ceil(bits.length / 8), '0');
const word = (value) => Buffer.from(value.toString(16).padStart(8, '0'), 'hex');
const box = (type, body) => Buffer.concat([word(8 + body.length), Buffer.from(type), body]);

function crc32Mpeg(bytes) {
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = crc < 0 ? (crc << 1) ^ 0x04c11db7 : crc << 1;
  }
  return crc >>> 0;
}

function escaped(bytes) {
  const out = [];
  for (const byte of bytes) {
    if (byte <= 3 && out.at(-1) === 0 && out.at(-2) === 0) out.push(3);
    out.push(byte);
  }
  return out;
}

/** One straight piece for each component, raised by `lift` parts in 2^23. */
function mappingBits(lift) {
  const pivots = ue(0) + each(10, [0, 1023]);
  const line = `${ue(0)}${ue(0)}0${ue(0)}${u(LOG2_DENOMINATOR, lift)}${ue(1)}${u(LOG2_DENOMINATOR, 0)}`;
  return ue(0).repeat(3) + pivots.repeat(3) + ue(0).repeat(2) + line.repeat(3);
}

function displayBits(number) {
  return [
    ue(0) + ue(0) + ue(1), // The two ids, and scene_refresh_flag.
    each(16, [9574, 0, 13802, 9574, -1540, -5348, 9574, 17610, 0]), // BT.2020's YCbCr to RGB.
    each(32, [2 ** 24, 2 ** 27, 2 ** 27]),
    each(16, [7222, 8771, 390, 2654, 12430, 1300, 0, 422, 15962]), // RGB to LMS.
    each(16, [65535, 0, 0, 0, 0]) + u(5, 12) + each(2, [0, 0, 1]), // The signal.
    each(12, [number % 1024, 3079 - ((number >> 10) % 1024)]) + u(10, 42), // source_min_pq and source_max_pq.
  ].join('');
}

/** The RPU, as a NAL unit, of the frame that is `number` in decoding order. */
function rpu(number, { mappingEvery = 1, refersBack = false }) {
  const usesPrevious = refersBack && number % mappingEvery !== 0;
  const header = u(6, 2) + u(11, 18) + u(4, 1) + u(4, 0);
  const sequence = `10${u(2, 0)}${ue(LOG2_DENOMINATOR)}${u(2, 1)}0${ue(2)}${ue(2)}${ue(4)}000001`;
  const mapping = usesPrevious ? `1${ue(0)}` : `0${mappingBits(number - (number % mappingEvery))}`;
  const levelOne = ue(5) + u(8, 1) + each(12, [0, 3079, 1229 + (number % 512)]) + u(4, 0);
  const bits = aligned(aligned(`${header}${sequence}1${mapping}${displayBits(number)}${ue(1)}`) + levelOne);
  const body = bits.match(/.{8}/g).map((byte) => Number.parseInt(byte, 2));
  return Buffer.from([...RPU_HEADER, ...escaped([RPU_PREFIX, ...body, ...word(crc32Mpeg(body)), 0x80])]);
}

/** The boxes in `bytes`, as views of it. */
function boxesOf(bytes) {
  const boxes = [];
  for (let at = 0; at < bytes.length; at += boxes.at(-1).length) {
    boxes.push(bytes.subarray(at, at + (bytes.readUInt32BE(at) || bytes.length)));
  }
  return boxes;
}

const typeOf = (bytes) => bytes.toString('latin1', 4, 8);
const child = (parent, type) => boxesOf(parent.subarray(8)).find((each) => typeOf(each) === type);
const tablesOf = (track) => ['mdia', 'minf', 'stbl'].reduce(child, track);
const field = (table, index) => table.readUInt32BE(12 + 4 * index);

/** Each chunk of a track: where it is, which field says so, and how many samples it holds. */
function chunksOf(track) {
  const stco = child(tablesOf(track), 'stco');
  const stsc = child(tablesOf(track), 'stsc');
  let run = 0;
  return Array.from({ length: field(stco, 0) }, (_, index) => {
    if (run + 1 < field(stsc, 0) && field(stsc, 1 + 3 * (run + 1)) === index + 1) run++;
    const pointer = stco.subarray(16 + 4 * index);
    return { track, start: pointer.readUInt32BE(0), pointer, sampleCount: field(stsc, 2 + 3 * run) };
  });
}

/** The first box of `path`, with `added` at the end of the last. Each lies in the one before. */
function withAdded(path, added) {
  const [outer] = path;
  const end = path.at(-1).byteOffset + path.at(-1).length - outer.byteOffset;
  for (const each of path) each.writeUInt32BE(each.length + added.length);
  return Buffer.concat([outer.subarray(0, end), added, outer.subarray(end)]);
}

/**
 * Turns ffmpeg's MP4 or MOV of HEVC Main 10 in HLG into Dolby Vision 8.4 as an iPhone writes it: an RPU ends each
 * access unit, there is a `dvvC` box, and the index comes last. ffprobe's `source_min_pq` gives a frame's number in
 * decoding order, modulo 1024. The mapping changes once in `mappingEvery` frames, and with `refersBack` the RPUs
 * between only name it. `otherBoxes` go beside the record, by type.
 */
export async function addDolbyVision(inputPath, outputPath, options = {}) {
  const { profile = 8, compatibility = 4, compression = 0, otherBoxes = {} } = options;
  const file = await readFile(inputPath);
  const [ftyp, mdat, moov] = ['ftyp', 'mdat', 'moov'].map((type) => boxesOf(file).find((b) => typeOf(b) === type));
  const tracks = boxesOf(moov.subarray(8)).filter((each) => typeOf(each) === 'trak');
  const video = tracks.find((track) => child(tablesOf(track), 'stsd').includes('hvcC', SAMPLE_ENTRY_BYTES));
  const stsz = child(tablesOf(video), 'stsz');
  const chunks = tracks.flatMap(chunksOf).sort((a, b) => a.start - b.start);

  const media = [];
  let position = ftyp.length + 8;
  let number = 0;
  const write = (...parts) => {
    media.push(...parts);
    for (const part of parts) position += part.length;
  };
  for (const [index, { track, start, pointer, sampleCount }] of chunks.entries()) {
    pointer.writeUInt32BE(position);
    if (track !== video) {
      write(file.subarray(start, chunks[index + 1]?.start ?? mdat.byteOffset - file.byteOffset + mdat.length));
      continue;
    }
    for (let at = start, left = sampleCount; left > 0; left--, number++) {
      const size = field(stsz, 2 + number);
      const unit = rpu(number, options);
      write(file.subarray(at, at + size), word(unit.length), unit);
      stsz.writeUInt32BE(size + 4 + unit.length, 20 + 4 * number);
      at += size;
    }
  }

  // Version 1.0, level 4, with RPUs and a base layer but no enhancement layer.
  const record = Buffer.alloc(24);
  record.set([1, 0, profile << 1, (4 << 3) | 0b101, (compatibility << 4) | (compression << 2)]);
  const mdia = child(video, 'mdia');
  const stsd = child(tablesOf(video), 'stsd');
  const path = [moov, video, mdia, child(mdia, 'minf'), tablesOf(video), stsd, boxesOf(stsd.subarray(16))[0]];
  const added = Object.entries({ [profile > 7 ? 'dvvC' : 'dvcC']: record, ...otherBoxes });
  const index = withAdded(path, Buffer.concat(added.map(([type, body]) => box(type, body))));
  await writeFile(outputPath, [ftyp, box('mdat', Buffer.concat(media)), index]);
}
