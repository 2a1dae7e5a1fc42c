import { createHash } from 'node:crypto';
import { ffmpeg } from './ffmpeg.js';

/** Numbers from 0 up to 1, the same for one seed. */
export function seededRandom(seed) {
  let count = 0;
  return () => createHash('md5').update(`${seed} ${count++}`).digest().readUInt32BE() / 2 ** 32;
}

export const x265 = (...parameters) => [
  ...['-c:v', 'libx265', '-preset', 'veryfast', '-x265-params'],
  ['log-level=error:keyint=15:min-keyint=15:scenecut=0:b-adapt=0:bframes=3:crf=18', ...parameters].join(':'),
];

/** A description for `makeRecording`, with x265's settings and the places of two pauses drawn from the seed. `settings` override those. */
export function drawHevcRecording(seed, settings = {}) {
  const random = seededRandom(seed);
  const pick = (...choices) => choices[Math.floor(random() * choices.length)];
  const [ctu, amp] = [[16, 32, 64][seed % 3], pick(0, 1)];
  const parameters = Object.entries({
    ctu,
    'min-cu-size': pick(8, 16),
    'max-tu-size': Math.min(ctu, pick(16, 32)),
    'tu-inter-depth': pick(1, 2, 3),
    'tu-intra-depth': pick(1, 2, 3),
    rect: amp,
    amp,
    // With SAO in blocks of 16, ffmpeg and libde265 disagree on files that were never cut.
    sao: ctu === 16 ? 0 : pick(0, 1),
    'strong-intra-smoothing': pick(0, 1),
    'temporal-mvp': pick(0, 1),
    'scaling-list': pick('off', 'default'),
    'log2-max-poc-lsb': pick(6, 8, 11),
    'temporal-layers': pick(0, 1),
    'open-gop': pick(0, 1),
    bframes: pick(0, 2, 3),
    ...settings,
  }).map(([name, value]) => `${name}=${value}`);
  // These make the SPS demand timing messages.
  if (seed % 2 === 0) parameters.push('hrd=1:vbv-maxrate=3000:vbv-bufsize=3000');
  const [first, second] = [0.6 + 0.4 * random(), 2.2 + 0.4 * random()];
  return {
    seconds: 4.2,
    sound: [
      [0, first],
      [first + 0.7, second],
      [second + 0.7, 4.2],
    ],
    ...pick({ width: 128, height: 72 }, { width: 136, height: 100 }, { width: 154, height: 134 }),
    videoArgs: [
      ...x265(...parameters),
      ...['-vf', 'noise=alls=12:allf=t', '-pix_fmt', seed % 4 === 1 ? 'yuv420p10le' : 'yuv420p'],
    ],
  };
}

/** The same with what stand-ins need, long groups, and more ways for pictures to refer to each other. */
export function drawStandInRecording(seed) {
  const pick = (...choices) => choices[seed % choices.length];
  return drawHevcRecording(seed, {
    'temporal-mvp': 0,
    keyint: pick(32, 32, 250),
    'min-keyint': 32,
    'open-gop': pick(1, 1, 1, 1, 0),
    bframes: pick(3, 3, 0, 5, 2),
    'b-pyramid': pick(1, 1, 1, 1, 0),
    ref: pick(2, 1, 3, 4),
    // With SAO in several slices, too, ffmpeg and libde265 disagree on files that were never cut.
    ...pick({}, {}, { slices: 2, sao: 0 }),
    weightb: pick(0, 1),
    hash: pick(1, 0),
  });
}

/** The video's packets as they are stored, split into NAL units. For MP4 and Matroska. */
export async function unitsInPackets(file) {
  const { stdout } = await ffmpeg(['-i', file, '-map', '0:v', '-c', 'copy', '-f', 'data', '-']);
  const units = [];
  for (let at = 0; at < stdout.length; at += 4 + stdout.readUInt32BE(at)) {
    units.push(stdout.subarray(at + 4, at + 4 + stdout.readUInt32BE(at)));
  }
  return units;
}

/** The arrays of an MP4 file's hvcC box, as `{ type, isComplete, units }`. */
export function arraysInHeader(mp4) {
  let at = mp4.indexOf('hvcC') + 4 + 22;
  return Array.from({ length: mp4[at++] }, () => {
    const [flags, length] = [mp4[at], mp4.readUInt16BE(at + 1)];
    at += 3;
    const units = Array.from({ length }, () => {
      const start = at + 2;
      at = start + mp4.readUInt16BE(at);
      return mp4.subarray(start, at);
    });
    return { type: flags & 63, isComplete: flags >= 128, units };
  });
}
