import { Readable } from 'node:stream';
import { ffmpeg } from '../../../test/support/ffmpeg.js';
import { NutDemuxer, NutMuxer } from '../src/index.js';

export const video = (timeBase = { num: 1, den: 25 }, more = {}) => ({
  type: 'video',
  fourcc: 'Y800',
  width: 4,
  height: 4,
  timeBase,
  metadata: { r_frame_rate: '25/1' },
  ...more,
});
export const audio = (timeBase = { num: 1, den: 48000 }, more = {}) => ({
  type: 'audio',
  fourcc: 'PSD\x10',
  sampleRate: 48000,
  channels: 1,
  timeBase,
  ...more,
});
export const header = (...streams) => ({ kind: 'header', streams });
export const packet = (streamIndex, pts, size = 16, keyframe = true) => ({
  kind: 'packet',
  streamIndex,
  pts,
  keyframe,
  data: Buffer.alloc(size, pts % 251),
});

function* chunked(bytes, size) {
  for (let start = 0; start < bytes.length; start += size) yield bytes.subarray(start, start + size);
}

export const mux = async (items) => Buffer.concat(await Readable.from(items).pipe(new NutMuxer()).toArray());
export const demux = (bytes, chunkBytes = 65536, options = {}) =>
  Readable.from(chunked(bytes, chunkBytes)).pipe(new NutDemuxer(options)).toArray();

/** The packets that ffmpeg reads from a file or from bytes on a pipe, and what it logs. */
export async function readWithFfmpeg(source, inputArgs = []) {
  const piped = Buffer.isBuffer(source);
  const { stdout, log } = await ffmpeg(
    // NUT has no channel layout, and ffmpeg would warn that it guessed one.
    [...inputArgs, '-guess_layout_max', 0, '-copyts', '-f', 'nut', '-i', piped ? 'pipe:' : source].concat([
      '-map',
      0,
      '-c',
      'copy',
      '-copyinkf',
      '-copytb',
      1,
      '-f',
      'framemd5',
      '-',
    ]),
    piped ? { input: source } : {},
  );
  const rows = stdout
    .toString()
    .split('\n')
    .filter((line) => /^\d/.test(line))
    .map((line) => line.split(/, */));
  return { log, packets: rows.map((row) => ({ streamIndex: Number(row[0]), pts: Number(row[2]), md5: row[5] })) };
}

export const SYNCPOINT = Buffer.from('4e4be4adeeca4569', 'hex');

export async function demuxWithEvents(bytes, chunkBytes, options) {
  const events = { skip: [], index: [] };
  const demuxer = new NutDemuxer(options);
  for (const [name, list] of Object.entries(events)) demuxer.on(name, (event) => list.push(event));
  return { items: await Readable.from(chunked(bytes, chunkBytes)).pipe(demuxer).toArray(), ...events };
}
