import { extname } from 'node:path';
import { ffmpeg } from './ffmpeg.js';
import { drawFrame } from './picture.js';
import { noise, synthesise } from './sound.js';

const X264 = ['-c:v', 'libx264', '-preset', 'veryfast', '-crf', 20, '-sc_threshold', 0];
const AUDIO_CODEC_BY_EXTENSION = { '.mkv': 'pcm_s16le', '.mov': 'pcm_s16le', '.nut': 'pcm_s16le', '.ts': 'aac' };

/** Three stretches of sound with a pause before, between and after them. No edge falls on a frame boundary. */
const TALK = {
  seconds: 8,
  sound: [
    [0.813, 2.317],
    [3.409, 4.926],
    [5.871, 7.153],
  ],
};

/**
 * Writes a recording whose frames show their own number and whose sound has known onsets. Every field is optional.
 *
 * - `seconds`, `sound`: the length, and the [start, end] seconds of each stretch of sound. Default: TALK.
 * - `frameRate` ('30', '30000/1001'), `width`, `height`, `keyframeInterval` in frames.
 * - `sampleRate`, `channels`, `floorDb` (RMS of the noise in pauses; default digital silence).
 * - `video`, `audio`: an object for each track, overriding the fields above; `[]` for none.
 * - `videoArgs`, `audioArgs`: replace the codec arguments, which are x264 with B-frames, and PCM in .mkv, .mov and
 *   .nut or else the container's usual codec. `outputArgs` are added. The extension chooses the container.
 *
 * Resolves to `{ path, seconds, video: [{ fps, frameCount, … }], audio: [{ sound, samples, sampleRate, channels }] }`.
 */
export async function makeRecording(path, description = {}) {
  const { seconds, sound, frameRate, width, height, keyframeInterval, sampleRate, channels, floorDb, ...rest } = {
    ...TALK,
    ...{ frameRate: 30, width: 64, height: 32, keyframeInterval: 15, sampleRate: 48000, channels: 1 },
    ...description,
  };
  const video = (rest.video ?? [{}]).map((track) => {
    const [num, den = 1] = `${track.frameRate ?? frameRate}`.split('/').map(Number);
    return { frameRate, width, height, ...track, fps: num / den, frameCount: Math.round((seconds * num) / den) };
  });
  const audio = (rest.audio ?? [{}]).map((overrides, index) => {
    const track = { sound, sampleRate, channels, floorDb, ...overrides };
    return { ...track, samples: synthesise(track, seconds, index) };
  });
  const inputs = [
    ...video.map((track, index) => ({
      args: ['-f', 'rawvideo', '-pix_fmt', 'yuv420p', '-s', `${track.width}x${track.height}`, '-r', track.frameRate],
      data: drawFrames(track, index),
    })),
    ...audio.map((track) => ({
      args: ['-f', 's16le', '-ar', track.sampleRate, '-ac', track.channels],
      data: new Uint8Array(track.samples.buffer),
    })),
  ];
  const audioCodec = AUDIO_CODEC_BY_EXTENSION[extname(path)];
  await ffmpeg(
    [
      ...inputs.flatMap(({ args }, index) => [...args, '-probesize', 32, '-i', `pipe:${3 + index}`]),
      ...inputs.flatMap((_, index) => ['-map', index]),
      ...(rest.videoArgs ?? (video.length > 0 ? [...X264, '-g', keyframeInterval] : [])),
      ...(rest.audioArgs ?? (audioCodec ? ['-c:a', audioCodec] : [])),
      ...(rest.outputArgs ?? []),
      `file:${path}`,
    ],
    { stdin: undefined, stdio: ['ignore', 'pipe', 'pipe', ...inputs.map(({ data }) => data)] },
  );
  const isLossy = !/pcm_|flac|alac|\.wav/.test(`${rest.audioArgs ?? audioCodec ?? extname(path)}`);
  return { path, seconds, video, audio, isLossy };
}

function* drawFrames({ frameCount, width, height }, track) {
  const framesPerWrite = Math.ceil(2 ** 18 / (width * height));
  for (let first = 0; first < frameCount; first += framesPerWrite) {
    const length = Math.min(framesPerWrite, frameCount - first);
    yield Buffer.concat(Array.from({ length }, (_, i) => drawFrame(first + i, track, width, height)));
  }
}

/**
 * `{ seconds, sound }` with `pauses` pauses, and sound at both ends. Each length is drawn from its [least, most]
 * seconds, the same on every run, so that edges fall at every phase of a frame.
 */
export function alternating({ pauses, soundSeconds, pauseSeconds }) {
  const draw = ([least, most], index) => least + ((most - least) * (noise(index) + 1)) / 2;
  const sound = [];
  for (let index = 0; index <= pauses; index++) {
    const start = index === 0 ? 0 : sound.at(-1)[1] + draw(pauseSeconds, 2 * index);
    sound.push([start, start + draw(soundSeconds, 2 * index + 1)]);
  }
  return { seconds: sound.at(-1)[1], sound };
}
