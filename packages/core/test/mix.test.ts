import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { ffmpeg, scratchFolder } from '../../../test/support/ffmpeg.js';
import { inspect } from '../../../test/support/inspect.js';
import { measureLoudness, record, speaker, WHOLE_BAND } from '../../../test/support/microphones.js';
import { once } from '../../../test/support/once.js';
import { ffmpegChildren } from '../../../test/support/processes.js';
import { makeRecording } from '../../../test/support/recording.js';
import { longTest } from '../../../test/support/tiers.js';
import { detectSilence, removeSilence, removeSilenceTogether } from '../src/index.js';

const path = scratchFolder();
const make = async (name, description) => (await makeRecording(path(name), description)).path;
const spans = ({ cutList }) => cutList.keep.map(({ start, end }) => [start, end].map((time) => +time.toFixed(2)));
const filesOf = (inputs) =>
  inputs.map((each) => [each].flat()).map(([input, offsetSeconds]) => ({ input, offsetSeconds }));

/** Each input is a path, or a path and its offset. */
async function mix(inputs, name, { align, ...options } = {}) {
  const warnings = [];
  const onMessage = ({ level, text }) => level === 'warning' && !text.includes('bundled') && warnings.push(text);
  const input = { mix: filesOf(inputs), align };
  return { ...(await removeSilence({ input, output: path(name), onMessage, ...options })), warnings };
}

const interview = once(() =>
  Promise.all([
    make('camera.mp4', { seconds: 8, frameRate: 10, sound: [[1, 8]] }),
    make('host.wav', {
      video: [],
      seconds: 8,
      sound: [
        [0.53, 1.5],
        [6.03, 7],
      ],
    }),
    make('guest.flac', { video: [], seconds: 4, sampleRate: 44_100, channels: 2, sound: [[2.03, 3]] }),
  ]),
);

test('gives the first video, copied, with the sound files in place of its own sound', async () => {
  const [camera, host, guest] = await interview();
  const inputs = [host, camera, [guest, 1]];
  const result = await mix(inputs, 'episode.mov');
  const { video, audio } = await inspect(path('episode.mov'));
  expect(spans(result)).toEqual([
    [0.4, 1.6],
    [2.9, 4.1],
    [5.9, 7.1],
  ]);
  expect([result.route, result.warnings, audio.length]).toEqual(['copy', [], 1]);
  expect(video[0].numbers).toEqual([4, 29, 59].flatMap((first) => Array.from({ length: 12 }, (_, at) => first + at)));
  expect(audio[0].onsets).toEqual([0.13, 1.33, 2.53].map((seconds) => expect.closeTo(seconds, 3)));
  expect(result.files.map(({ isMixed }) => isMixed)).toEqual([true, false, true]);
  expect((await detectSilence({ input: { mix: filesOf(inputs) } })).cutList).toEqual(result.cutList);
});

test('with no video, it starts with the earliest file and ends with the last', async () => {
  const [, host, guest] = await interview();
  const result = await mix([host, [guest, -3.5]], 'early.wav');
  expect([result.inputSeconds, result.warnings]).toEqual([11.5, []]);
  expect(spans(result)).toEqual([
    [1.93, 3.1],
    [3.93, 5.1],
    [9.43, 10.6],
  ]);
});

longTest('keeps sound before the picture, and sound that only the camera has', async () => {
  const [camera, host, guest] = await interview();
  const result = await mix([camera, [host, -4], [guest, 1]], 'partly.mp4');
  expect(result.warnings).toEqual([expect.stringMatching(/took 3.0 s of sound from .*camera.mp4/)]);
  expect(spans(result)).toEqual([
    [-3.6, -2.4],
    [1.9, 4.1],
    [4.8, 8],
  ]);
});

longTest("with no sound file, the videos' sound is mixed, and goes on after the picture", async () => {
  const inputs = await Promise.all([
    make('left.mov', { seconds: 3, sound: [[0.51, 1]] }),
    make('right.mov', { seconds: 5, sound: [[4.01, 4.5]] }),
  ]);
  const { warnings } = await mix(inputs, 'cameras.mov');
  expect((await inspect(path('cameras.mov'))).audio[0].onsets).toHaveLength(2);
  expect(warnings).toEqual([expect.stringMatching(/left out the picture of .*right.mov/)]);
});

test('never clips', async () => {
  const loud = await record(path('loud.wav'), [[(at) => 0.9 * Math.sin(at / 3), 1]], { seconds: 2 });
  await mix([loud, loud, loud], 'thrice.wav');
  const { peakDb } = await measureLoudness(path('thrice.wav'));
  expect([peakDb < -1, peakDb > -2]).toEqual([true, true]);
});

longTest('a damaged or replaced input leaves no output', async () => {
  const [camera, host, guest] = await interview();
  const whole = readFileSync(guest);
  writeFileSync(path('broken.flac'), whole.subarray(0, whole.length / 2));
  await expect(mix([camera, host, path('broken.flac')], 'failed.mp4')).rejects.toMatchObject({
    code: 'INPUT_DAMAGED',
    message: expect.stringContaining('broken.flac'),
  });
  await expect(mix([guest, host], 'host.wav', { overwrite: true })).rejects.toMatchObject({ code: 'OUTPUT_IS_INPUT' });
  expect([existsSync(path('failed.mp4')), await ffmpegChildren()]).toEqual([false, []]);
});

const host = speaker(1, (seconds) => seconds % 10 < 4.5);
const guest = speaker(2, (seconds) => seconds % 10 > 5 && seconds % 10 < 9.5);

test('brings the speakers level, and then the mix to the loudness, though each microphone hears both', async () => {
  const inputs = await Promise.all([
    record(
      path('near.wav'),
      [
        [host, 1],
        [guest, 0.15],
      ],
      { seconds: 20 },
    ),
    record(
      path('far.wav'),
      [
        [host, 0.02],
        [guest, 0.15],
      ],
      { seconds: 20, hiss: 0.00003 },
    ),
  ]);
  await mix(inputs, 'level.wav', { loudnessLufs: -16, minSilenceSeconds: 5 });
  const [whole, first, second] = await Promise.all(
    [WHOLE_BAND, 'atrim=0:4.5', 'atrim=5:9.5'].map((filter) => measureLoudness(path('level.wav'), { filter })),
  );
  expect(Math.abs(whole.lufs + 16)).toBeLessThan(0.5);
  expect(whole.peakDb).toBeLessThan(-1);
  expect(Math.abs(first.lufs - second.lufs)).toBeLessThan(2);
});

describe('a recorder whose clock runs 300 millionths slow, and that drops 2 s', () => {
  const SECONDS = 90;
  const event = (at) => host(at) + guest(at);
  const recordings = once(async () => {
    const room = await record(path('room.wav'), [[event, 0.5]], { seconds: SECONDS });
    const picture = ['-f', 'lavfi', '-i', `testsrc=s=32x32:r=2:d=${SECONDS}`, '-c:v', 'mjpeg', '-c:a', 'pcm_s16le'];
    await ffmpeg(['-i', room, ...picture, path('room.mov')]);
    const dropping = (at) => event(at < 42 * 8000 ? at : at + 2 * 8000);
    const slow = ['-af', 'asetrate=80024,aresample=80000,asetrate=8000'];
    return [
      path('room.mov'),
      await record(path('clip-on.wav'), [[dropping, 1]], { fromSeconds: 1.25, seconds: 86, args: slow }),
    ];
  });

  /** How many ms late a quarter second of a file is, by the best match with the event. */
  async function lagsMs(file, startSeconds, instants) {
    const { stdout } = await ffmpeg(['-i', file, '-vn', '-f', 'f32le', '-']);
    const samples = new Float32Array(stdout.buffer.slice(stdout.byteOffset, stdout.byteOffset + stdout.length));
    return instants.map((seconds) => {
      const from = Math.round((seconds - startSeconds) * 8000);
      const fits = Array.from({ length: 161 }, (_, lag) =>
        samples
          .subarray(from + lag - 80, from + lag + 1920)
          .reduce((sum, sample, at) => sum + sample * event(seconds * 8000 + at), 0),
      );
      return (fits.indexOf(Math.max(...fits)) - 80) / 8;
    });
  }

  const everything = { cutList: { version: 1, keep: [{ start: 0, end: SECONDS }] } };
  const INSTANTS = [2, 21, 41.5, 45.25, 66, 86];
  const inSync = INSTANTS.map(() => expect.closeTo(0, 0));

  test('stays with the picture in a mix', async () => {
    const { files, warnings } = await mix(await recordings(), 'steady.mov', { align: true, ...everything });
    expect(await lagsMs(path('steady.mov'), 0, INSTANTS)).toEqual(inSync);
    expect(files[1]).toMatchObject({ offsetSeconds: expect.closeTo(1.25, 3), driftSeconds: expect.closeTo(0.026, 2) });
    expect(files[1].gaps).toEqual([{ atSeconds: expect.closeTo(42, 0), seconds: expect.closeTo(2, 2) }]);
    expect(warnings).toContainEqual(
      expect.stringMatching(/clip-on.wav jumps 2000 ms ahead .* Silence takes its place/),
    );
  });

  longTest('stays with the picture when cut beside it, even as the first file', async () => {
    const [room, clipOn] = await recordings();
    const files = [
      { input: clipOn, output: path('beside.wav') },
      { input: room, output: path('beside.mov') },
    ];
    const [, camera] = await removeSilenceTogether({ files, align: true, ...everything });
    expect(await lagsMs(path('beside.wav'), camera.cutList.keep[0].start, INSTANTS)).toEqual(inSync);
  });
});
