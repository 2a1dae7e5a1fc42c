import { readFile, writeFile } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { ffmpeg, ffprobe } from './ffmpeg.js';

// Writers for what ffmpeg cannot put into a fixture, and readers for what it can find in a result.

const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part, 'latin1')));
const little = (...values) => Buffer.from(Uint32Array.from(values).buffer);
export const big = (...values) => little(...values).swap32();
export const box = (type, ...parts) => bytes(big(8 + bytes(...parts).length), type, ...parts);
/** Of ID3 version 2.3. */
export const frame = (id, ...parts) => bytes(id, big(bytes(...parts).length), '\0\0', ...parts);

export const SPHERE = box(
  'sv3d',
  box('svhd', big(0), 'test\0'),
  box('proj', box('prhd', big(0, 30 << 16, -10 << 16, 0)), box('equi', big(0, 0, 0, 0, 0))),
);
export const STEREO = box('st3d', big(0), '\x01');
export const LIGHT = bytes(
  box('mdcv', Buffer.from('33c286c41d4c0bb884d03e803d134042', 'hex'), big(10_000_000, 50)),
  box('clli', Buffer.from('03e80190', 'hex')),
);
export const SAMPLE_ENTRY = ['moov', 'trak', 'mdia', 'minf', 'stbl', 'stsd', 'avc1'];
export const ITEMS = ['moov', 'udta', 'meta', 'ilst'];

/** Puts boxes last in the innermost of `parents`, in an MP4 whose index is at its end. */
export async function addBoxes(file, parents, ...boxes) {
  const [data, added] = [await readFile(file), bytes(...boxes)];
  let at = data.lastIndexOf('moov');
  let end = 0;
  for (const type of parents) {
    at = type === 'udta' ? data.lastIndexOf(type) : data.indexOf(type, at);
    end = at - 4 + data.readUInt32BE(at - 4);
    data.writeUInt32BE(data.readUInt32BE(at - 4) + added.length, at - 4);
  }
  await writeFile(file, bytes(data.subarray(0, end), added, data.subarray(end)));
}

export async function addId3(file, ...frames) {
  const size = [21, 14, 7, 0].map((shift) => (bytes(...frames).length >> shift) & 127);
  await writeFile(file, bytes('ID3\x03\0\0', size, ...frames, await readFile(file)));
}

export const chunk = (id, ...parts) =>
  bytes(id, little(bytes(...parts).length), ...parts, bytes(...parts).length % 2 ? '\0' : '');

/** Each marker is its label, its place in samples and, for a region, its length. */
export async function addMarkers(file, markers, ...chunks) {
  const points = markers.flatMap(([, at], id) => [little(id + 1, at), 'data', little(0, 0, at)]);
  const labels = markers.flatMap(([label, , length], id) => [
    chunk('labl', little(id + 1), `${label}\0`),
    ...(length ? [chunk('ltxt', little(id + 1, length), 'rgn ', little(0, 0))] : []),
  ]);
  const added = [chunk('cue ', little(markers.length), ...points), chunk('LIST', 'adtl', ...labels), ...chunks];
  await writeFile(file, chunk('RIFF', (await readFile(file)).subarray(8), ...added));
}

const withParity = (code) => (code.toString(2).replaceAll('0', '').length % 2 ? code : code | 128);

/** Bare H.264 at 30 fps with CEA-608 pop-on captions, two bytes a frame. Each cue is the frame that shows it and its text. */
export async function makeCaptioned(file, seconds, cues) {
  const pairs = new Map();
  for (const [shownAt, text] of cues) {
    const codes = ['\x14\x20', '\x14\x2e', '\x14\x70', ...`${text} `.match(/../g), '\x14\x2f'];
    for (const [index, code] of codes.entries()) pairs.set(shownAt - codes.length + 1 + index, code);
  }
  const picture = ['-f', 'lavfi', '-i', `testsrc2=s=64x32:r=30:d=${seconds}`];
  const { stdout } = await ffmpeg([...picture, '-c:v', 'libx264', '-bf', 0, '-f', 'h264', '-']);
  let count = 0;
  const units = stdout.toString('latin1').split('\0\0\x01').slice(1);
  const captioned = units.flatMap((unit) => {
    if (![1, 5].includes(unit.charCodeAt(0) & 31)) return ['\0\0\x01', unit];
    const pair = bytes(pairs.get(count++) ?? '\0\0').map(withParity);
    return ['\0\0\0\x01\x06\x04\x0e\xb5\x001GA94\x03\x41\xff\xfc', pair, '\xff\x80\0\0\x01', unit];
  });
  await writeFile(file, bytes(...captioned));
}

/** The text of each closed caption. */
export async function captionsOf(file) {
  const input = ['-f', 'lavfi', '-i', `movie=${basename(file)}[out0+subcc]`];
  const { stdout } = await ffmpeg([...input, '-map', 's', '-f', 'srt', '-'], { cwd: dirname(file) });
  return [...`${stdout}`.replace(/<.*?>|\{.*?\}/g, '').matchAll(/-->.*\r?\n(.+)/g)].map(([, text]) => text.trim());
}

const toNumber = (value) =>
  /^\d+\/\d+$/.test(value)
    ? +value
        .split('/')
        .reduce((a, b) => a / b)
        .toFixed(4)
    : value;

/** The picture's side data by its name: the container's, and that of every keyframe, with fractions as numbers. */
export async function sideDataOf(file) {
  const { streams, frames = [] } = await ffprobe(file, ['-select_streams', 'V', '-show_streams', '-show_frames']);
  const byName = ({ side_data_list: list = [] } = {}) =>
    Object.fromEntries(
      list.map(({ side_data_type: name, ...data }) => [
        name,
        Object.fromEntries(Object.entries(data).map(([field, value]) => [field, toNumber(value)])),
      ]),
    );
  return { header: byName(streams[0]), keyframes: frames.filter(({ key_frame }) => key_frame).map(byName) };
}

/** Each item is its name, its value and its flags. */
export async function addApe(file, ...items) {
  const body = bytes(...items.flatMap(([name, value, flags = 0]) => [little(value.length, flags), name, '\0', value]));
  const footer = bytes('APETAGEX', little(2000, body.length + 32, items.length, 0, 0, 0));
  await writeFile(file, bytes(await readFile(file), body, footer));
}

/** Each marker is its id, its name and its place in samples. */
export async function addAiffMarkers(file, markers, ...chunks) {
  const entries = markers.map(([id, name, at]) =>
    bytes(big(id, at).subarray(2), [name.length], name, name.length % 2 ? '' : '\0'),
  );
  const body = bytes([0, markers.length], ...entries);
  const content = bytes((await readFile(file)).subarray(8), 'MARK', big(body.length), body, ...chunks);
  await writeFile(file, bytes('FORM', big(content.length), content));
}

/** Gives a FLAC one comment for each value of each name, in place of its own. */
export async function repeatComments(file, valuesByName) {
  const data = await readFile(file);
  const comments = Object.entries(valuesByName).flatMap(([name, values]) => values.map((value) => `${name}=${value}`));
  const body = bytes(little(0, comments.length), ...comments.flatMap((comment) => [little(comment.length), comment]));
  // ffmpeg's own come second, after the 34 bytes that describe the stream.
  const rest = data.subarray(46 + data.readUIntBE(43, 3));
  await writeFile(file, bytes(data.subarray(0, 43), big(body.length).subarray(1), body, rest));
}
