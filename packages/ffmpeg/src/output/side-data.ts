import type { TrackElement } from '../matroska/add-elements.js';
import { CROP_SIDES, element, floatElement } from '../matroska/elements.js';
import { box, boxesIn, numbers, walkBoxes } from '../mp4/boxes.js';
import type { PictureBox } from '../mp4/picture.js';
import type { Tags, VideoStreamInfo } from '../probe/types.js';
import type { FullInfo } from '../tags/read.js';

/** A kind of side data, and its forms. It travels as its MP4 box, from which the others are made. */
interface Kind {
  /** ffprobe's. */
  readonly name: string;
  /** For a source that has no such box. Undefined if the box cannot say this. */
  body?(data: Tags, stream: VideoStreamInfo): Buffer | undefined;
  elements?(body: Buffer, stream: VideoStreamInfo): TrackElement[];
  /** The type of the SEI message whose payload is the same as the body. */
  readonly seiType?: number;
  /** The user's filters that make it untrue. */
  readonly undoneBy?: RegExp;
}

const VIDEO = 'e0';
const COLOUR = [VIDEO, '55b0'];
const CHROMATICITY = 50_000;
const LUMINANCE = 10_000;
const DEGREE = 2 ** 16;
const DOLBY_RECORD_BYTES = 24;
const PROJECTIONS = ['', 'equi', 'cbmp', 'mshp'];
const RECOLOURING = /color|zscale|tonemap|libplacebo|lut3d/;
const RESHAPING = /v360|stereo3d|crop/;

function scaled(fraction = '0', unit = 1): number {
  const [num = 0, den = 1] = fraction.split('/').map(Number);
  return Math.round((unit * num) / den);
}
const shorts = (...values: number[]): Buffer => Buffer.from(Uint16Array.from(values).buffer).swap16();
const point = (data: Tags, name: string): Buffer =>
  shorts(scaled(data[`${name}_x`], CHROMATICITY), scaled(data[`${name}_y`], CHROMATICITY));

function masteringBody(data: Tags): Buffer {
  const points = ['green', 'blue', 'red', 'white_point'].map((name) => point(data, name));
  const luminances = [data.max_luminance, data.min_luminance].map((value) => scaled(value, LUMINANCE));
  return Buffer.concat([...points, numbers(...luminances)]);
}

function masteringElements(body: Buffer): TrackElement[] {
  // Matroska has red first.
  const points = [8, 10, 0, 2, 4, 6, 12, 14].map((at) => body.readUInt16BE(at) / CHROMATICITY);
  const values = [...points, body.readUInt32BE(16) / LUMINANCE, body.readUInt32BE(20) / LUMINANCE];
  const fields = values.map((value, index) => floatElement((0x55d1 + index).toString(16), value));
  return [[[...COLOUR, '55d0'], Buffer.concat(fields)]];
}

/** As Google's Spherical Video V2 has it. ffprobe gives the bounds of a part of the sphere in pixels. */
function sphereBody(data: Tags, { width = 0, height = 0 }: VideoStreamInfo): Buffer | undefined {
  if (!data.mesh && !/^(cubemap|(tiled )?equirectangular)$/.test(data.projection ?? '')) return undefined;
  const bounds = (sides: string[], size: number): number[] => {
    const [near = 0, far = 0] = sides.map((side) => scaled(data[`bound_${side}`]));
    return [near, far].map((pixels) => (2 ** 32 * pixels) / (size + near + far));
  };
  const plain =
    data.projection === 'cubemap'
      ? box('cbmp', numbers(0, 0, scaled(data.padding)))
      : box('equi', numbers(0, ...bounds(['top', 'bottom'], height), ...bounds(['left', 'right'], width)));
  const mapping = data.mesh ? box('mshp', Buffer.from(data.mesh, 'hex')) : plain;
  const pose = box('prhd', numbers(0, ...[data.yaw, data.pitch, data.roll].map((angle) => scaled(angle, DEGREE))));
  return Buffer.concat([box('svhd', numbers(0), Buffer.from('hushcut\0')), box('proj', pose, mapping)]);
}

function sphereElements(body: Buffer): TrackElement[] {
  const proj = [...walkBoxes(body)].find(({ type }) => type === 'proj');
  const [pose, mapping] = boxesIn(proj);
  if (!pose || !mapping || !PROJECTIONS.includes(mapping.type) || pose.body.length < 16) return [];
  const angle = (id: string, index: number): Buffer => floatElement(id, pose.body.readInt32BE(4 + 4 * index) / DEGREE);
  const type = element('7671', Buffer.of(PROJECTIONS.indexOf(mapping.type)));
  const own = element('7672', mapping.body);
  return [[[VIDEO, '7670'], Buffer.concat([type, own, ...['7673', '7674', '7675'].map(angle)])]];
}

/** A clean aperture is four fractions: its width and height, and how far its centre is from the picture's. */
function cropBody(data: Tags, { width = 0, height = 0 }: VideoStreamInfo): Buffer {
  const [left = 0, right = 0, top = 0, bottom = 0] = Object.keys(CROP_SIDES).map((side) => scaled(data[side]));
  return numbers(width - left - right, 1, height - top - bottom, 1, left - right, 2, top - bottom, 2);
}

function cropElements(body: Buffer, { width = 0, height = 0 }: VideoStreamInfo): TrackElement[] {
  const fraction = (at: number): number => body.readInt32BE(8 * at) / body.readInt32BE(8 * at + 4);
  const sides = [width, height].flatMap((size, axis) =>
    [1, -1].map((sign) => Math.round((size - fraction(axis)) / 2 + sign * fraction(2 + axis))),
  );
  if (!sides.every((pixels) => pixels >= 0)) return [];
  return Object.values(CROP_SIDES).map((id, at) => [[VIDEO, id], numbers(sides[at] as number)]);
}

function stereoBody({ type = '', inverted }: Tags): Buffer | undefined {
  const mode = ['2D', 'top and bottom', 'side by side'].indexOf(type);
  return mode < 0 || inverted === '1' ? undefined : Buffer.of(0, 0, 0, 0, mode);
}

function dolbyBody(_data: Tags, { dolbyVision }: VideoStreamInfo): Buffer | undefined {
  if (!dolbyVision) return undefined;
  const { profile, level, hasEnhancementLayer, compatibilityId } = dolbyVision;
  // The last three bits say that there are RPUs, an enhancement layer and a base layer.
  const kind = ((profile & 127) << 9) | ((level & 63) << 3) | (hasEnhancementLayer ? 0b111 : 0b101);
  return Buffer.concat([shorts(0x100, kind, (compatibilityId & 15) << 12)], DOLBY_RECORD_BYTES);
}

/** By the type of the box. Boxes that are not listed here are carried too, from MP4 to MP4. */
export const SIDE_DATA: Readonly<Record<string, Kind | undefined>> = {
  sv3d: { name: 'Spherical Mapping', body: sphereBody, elements: sphereElements, undoneBy: RESHAPING },
  st3d: { name: 'Stereo 3D', body: stereoBody, undoneBy: RESHAPING },
  clap: { name: 'Frame Cropping', body: cropBody, elements: cropElements, undoneBy: /crop/ },
  colr: { name: 'ICC Profile', undoneBy: RECOLOURING },
  mdcv: {
    name: 'Mastering display metadata',
    body: masteringBody,
    elements: masteringElements,
    seiType: 137,
    undoneBy: RECOLOURING,
  },
  clli: {
    name: 'Content light level metadata',
    body: (data) => shorts(scaled(data.max_content), scaled(data.max_average)),
    elements: (body) => ['55bc', '55bd'].map((id, index) => [[...COLOUR, id], body.subarray(2 * index, 2 * index + 2)]),
    seiType: 144,
    undoneBy: RECOLOURING,
  },
  amve: {
    name: 'Ambient viewing environment',
    body: (data) => Buffer.concat([numbers(scaled(data.ambient_illuminance, LUMINANCE)), point(data, 'ambient_light')]),
    seiType: 148,
    undoneBy: RECOLOURING,
  },
  dvvC: {
    name: 'DOVI configuration record',
    body: dolbyBody,
    elements: (body) => [[['41e4'], Buffer.concat([element('41e7', Buffer.from('dvvC')), element('41ed', body)])]],
  },
};
/** Boxes that are shorter than this are broken. */
const LEAST_BYTES: Readonly<Record<string, number>> = { clap: 32, mdcv: 24, clli: 4, dvvC: DOLBY_RECORD_BYTES };

/** All that is said of a track's picture: the source's own boxes, and one for any other side data that has a box. */
export function pictureBoxes(info: FullInfo, stream: VideoStreamInfo, listed = stream.sideData ?? []): PictureBox[] {
  // Cameras state a clean aperture even where it is the whole picture.
  const wholePicture = numbers(stream.width ?? 0, 1, stream.height ?? 0, 1);
  const own = (info.pictureBoxes?.[stream.index] ?? [])
    // The profiles before 8 have the same record under another type.
    .map(({ type, body }) => ({ type: type === 'dvcC' ? 'dvvC' : type, body }))
    .filter(({ type, body }) => body.length >= (LEAST_BYTES[type] ?? 0))
    .filter(({ type, body }) => type !== 'clap' || !wholePicture.equals(body.subarray(0, 16)));
  const made = Object.entries(SIDE_DATA).flatMap(([type, kind]) => {
    const data = listed.find(({ side_data_type }) => side_data_type === kind?.name);
    const body = data && !own.some((present) => present.type === type) && kind?.body?.(data, stream);
    return body ? { type, body } : [];
  });
  return [...own, ...made];
}

/** What has x264 or x265 put HDR's light into the stream. */
export function lightParameter({ type, body }: PictureBox, encoder: string): string | undefined {
  if (!/^libx26[45]$/.test(encoder)) return undefined;
  const pair = (at: number): string => `${body.readUInt16BE(at)},${body.readUInt16BE(at + 2)}`;
  if (type === 'clli') return `${encoder === 'libx265' ? 'max-cll' : 'cll'}=${pair(0)}`;
  if (type !== 'mdcv') return undefined;
  const display = `G(${pair(0)})B(${pair(4)})R(${pair(8)})WP(${pair(12)})L(${body.readUInt32BE(16)},${body.readUInt32BE(20)})`;
  return `${encoder === 'libx265' ? 'master-display' : 'mastering-display'}=${display}`;
}
