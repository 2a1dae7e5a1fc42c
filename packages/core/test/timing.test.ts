import { createReadStream, readFileSync, writeFileSync } from 'node:fs';
import { detectSilence, removeSilence } from '@hushcut/core';
import { describe, expect, test } from 'vitest';
import { expectFaithfulCut } from '../../../test/support/faithful-cut.js';
import { ffmpeg, ffprobe, scratchFolder } from '../../../test/support/ffmpeg.js';
import { EVERY_FRAME, inspect } from '../../../test/support/inspect.js';
import { once } from '../../../test/support/once.js';
import { makeRecording } from '../../../test/support/recording.js';
import { expectRightCut } from '../../../test/support/right-cut.js';
import { ROUTES, removeOnRoute } from '../../../test/support/routes.js';

const path = scratchFolder();
const SHORT = {
  seconds: 4.5,
  sound: [
    [0.713, 1.817],
    [2.909, 3.826],
  ],
};
const X264 = ['-c:v', 'libx264', '-preset', 'veryfast', '-sc_threshold', 0, '-g', 15];
const record = (name, description) => makeRecording(path(name), { ...SHORT, ...description });
const into = (extension, routes = ROUTES) => routes.map((route) => [route, extension]);

async function cut(route, input, extension) {
  const file = `${input}.${route}.${extension}`;
  const result = await removeOnRoute(route, { input, output: file });
  return { result, file, ...(await inspect(file)) };
}

/** Tests each [route, extension] against what plain ffmpeg decodes from `reference`, or else from the input. */
function cutsFaithfully(name, make, runs, check, tolerances) {
  const fixture = once(async () => {
    const { path: input, reference = input, originSeconds } = await make();
    return { input, source: await inspect(reference, { originSeconds }) };
  });
  test.each(runs)(`${name}: the %s route into .%s keeps the right frames, in sync`, async (route, extension) => {
    const { input, source } = await fixture();
    const output = await cut(route, input, extension);
    expectFaithfulCut(source, output, tolerances);
    await check?.(output, { input, source, route, extension });
  });
}

function startsAtZero({ video }, { extension }) {
  // Before version 6, ffmpeg starts Matroska with AAC's block of priming, and delays everything else alike.
  expect(Math.abs(video[0].frames[0].seconds)).toBeLessThan(extension === 'mkv' ? 0.023 : 0.001);
}

async function scanAgrees({ result }, { input }) {
  const edges = ({ cutList }) => cutList.keep.flatMap(({ start, end }) => [start, end]);
  expect(edges(await detectSilence({ input }))).toEqual(edges(result).map((seconds) => expect.closeTo(seconds, 4)));
}

function pictureLastsAsLongAsSound({ video, result }, { extension }) {
  if (extension === 'mp4') expect(Number(video[0].stream.duration)).toBeCloseTo(result.outputSeconds, 2);
}

const both =
  (...checks) =>
  async (...args) => {
    for (const check of checks) await check(...args);
  };

describe('a variable frame rate', () => {
  const keeping = (name, frames, description) => () =>
    record(name, { ...description, outputArgs: ['-vf', `select='${frames}'`, ...EVERY_FRAME] });

  cutsFaithfully(
    'a still of 13 s that covers a whole stretch of sound',
    keeping('still.mp4', 'lt(t,1.2)+gt(t,14.2)', {
      seconds: 15.5,
      sound: [
        [0.713, 1.817],
        [6.109, 6.826],
        [14.011, 14.9],
      ],
    }),
    [...into('mp4'), ['copy', 'mkv'], ['encode', 'nut'], ['encode', 'webm']],
    both(startsAtZero, pictureLastsAsLongAsSound),
  );

  cutsFaithfully(
    'a still at the end',
    keeping('last-still.mkv', 'lt(t,1.2)'),
    [...into('mp4'), ['copy', 'mkv'], ['encode', 'webm'], ['encode', 'nut']],
    both(startsAtZero, pictureLastsAsLongAsSound),
  );

  describe.each([
    ['closed groups', X264],
    ['open groups', [...X264, '-x264-params', 'open-gop=1:b-adapt=0']],
    ['HEVC', ['-c:v', 'libx265', '-preset', 'ultrafast', '-x265-params', 'log-level=error:keyint=15']],
  ])('with %s', (name, videoArgs) => {
    cutsFaithfully(
      'a still after which every frame is cut',
      keeping(`cut-still-${name}.mp4`, 'lt(t,1.45)+gt(t,4.2)', { videoArgs, width: 128, height: 64 }),
      into('mp4', ['copy', 'encode']),
      pictureLastsAsLongAsSound,
    );
  });

  cutsFaithfully(
    'a still at the start',
    keeping('first-still.mp4', 'eq(n,0)+gt(t,1.2)'),
    into('mp4', ['copy']),
    startsAtZero,
  );

  const uneven = ['-vf', 'settb=1/90000,setpts=PTS+mod(N*N*37\\,900)', ...EVERY_FRAME, '-enc_time_base', '1:90000'];
  cutsFaithfully(
    "a phone's uneven frames",
    () => record('phone.mp4', { outputArgs: [...uneven, '-x264opts', 'fps=30'] }),
    into('mp4'),
    both(startsAtZero, pictureLastsAsLongAsSound, scanAgrees),
  );
});

describe('a constant frame rate', () => {
  describe.each([
    ['24000/1001', ROUTES],
    ['24/1', ['copy']],
    ['25/1', ['encode']],
    ['60000/1001', ['copy', 'decoded']],
  ])("%s fps in Matroska's milliseconds", (frameRate, routes) => {
    const fixture = once(() => record(`${frameRate.replace('/', '-')}.mkv`, { frameRate }));
    test.each(routes)('stays constant on the %s route, to the last frame, at a level that plays', async (route) => {
      const recording = await fixture();
      const output = await cut(route, recording.path, 'mp4');
      expectRightCut(recording, output);
      const { stream, frames } = output.video[0];
      expect(stream).toMatchObject({ r_frame_rate: frameRate, avg_frame_rate: frameRate });
      expect(Number(stream.nb_frames)).toBe(frames.length);
      expect(stream.level).toBeLessThanOrEqual(13);
    });
  });
});

test.each([
  ['no B frames', ['-bf', 0]],
  ['B frames', ['-bf', 2, '-b-pyramid', 'none']],
  ['a pyramid', ['-bf', 3]],
])('copied video with %s keeps its constant rate and its timecode', async (name, reordering) => {
  const description = { frameRate: '30000/1001', videoArgs: [...X264, ...reordering] };
  const { path: input } = await record(`${name}.mp4`, { ...description, outputArgs: ['-timecode', '19:26:48:04'] });
  expect((await cut('copy', input, 'mp4')).video[0].stream).toMatchObject({
    avg_frame_rate: '30000/1001',
    tags: { timecode: '19:26:48:04' },
  });
});

describe('a clock that does not start at zero', () => {
  cutsFaithfully(
    'MPEG-TS from 17,000 s',
    async () => ({
      ...(await record('late.ts', { outputArgs: ['-output_ts_offset', 17_000] })),
      originSeconds: 17_000,
    }),
    [...into('mp4'), ['copy', 'mkv']],
    both(startsAtZero, scanAgrees),
  );

  cutsFaithfully(
    'an edit list that hides the start of a group',
    async () => {
      const whole = await record('whole.mp4');
      await ffmpeg(['-ss', 0.9, '-i', whole.path, '-c', 'copy', path('trimmed.mp4')]);
      return { path: path('trimmed.mp4') };
    },
    into('mp4'),
    both(startsAtZero, ({ video }) => expect(video[0].numbers[0]).toBe(27)),
  );

  cutsFaithfully(
    'an edit list that hides the last frames',
    async () => {
      const { path: file } = await record('tail.mp4');
      const bytes = readFileSync(file);
      // The length of each track's one edit is in the movie's timescale, which differs between versions of ffmpeg.
      const ticksPerSecond = bytes.readUInt32BE(bytes.lastIndexOf('mvhd') + 16);
      for (const track of ['vmhd', 'smhd'])
        bytes.writeUInt32BE(3.5 * ticksPerSecond, bytes.lastIndexOf('elst', bytes.lastIndexOf(track)) + 12);
      writeFileSync(file, bytes);
      return { path: file };
    },
    into('mp4', ['decoded']),
    ({ video }) => expect(video[0].numbers.at(-1)).toBe(104),
  );

  cutsFaithfully(
    'a very fine time base',
    () => record('fine.mp4', { outputArgs: ['-video_track_timescale', 3_000_000] }),
    into('mp4'),
    startsAtZero,
  );
});

describe('tracks that do not cover each other', () => {
  const filtered =
    (name, ...outputArgs) =>
    () =>
      record(name, { outputArgs });
  cutsFaithfully('sound that starts late', filtered('late.mkv', '-af', 'atrim=start=0.6'), into('mp4'), startsAtZero);
  cutsFaithfully(
    'sound that ends early',
    filtered('early.mp4', '-af', "aselect='lt(t,3.3)'"),
    into('mp4'),
    startsAtZero,
  );
  cutsFaithfully(
    'sound with a hole',
    filtered('hole.mkv', '-af', "aselect='not(between(t,1.5,2.7))'"),
    into('mp4'),
    startsAtZero,
  );
  cutsFaithfully(
    'a picture that starts after the first sound has ended',
    filtered('blind.mkv', '-vf', 'trim=start=2.5', ...EVERY_FRAME),
    [...into('mp4'), ['copy', 'mkv']],
  );

  const unseen = once(() =>
    record('unseen.mkv', { sound: SHORT.sound.slice(0, 1), outputArgs: ['-vf', 'trim=start=2.5', ...EVERY_FRAME] }),
  );
  test.each(ROUTES)('the %s route keeps the sound when no frame falls in what is kept', async (route) => {
    const output = path(`unseen.${route}.mp4`);
    await removeOnRoute(route, { input: (await unseen()).path, output });
    const { audio } = await inspect(output);
    expect(audio[0].sound[0][1] - audio[0].sound[0][0]).toBeCloseTo(1.104, 2);
  });
});

describe('MPEG-TS that is not whole', () => {
  cutsFaithfully(
    'no first keyframe',
    async () => {
      const whole = await record('headless-whole.ts');
      const { packets } = await ffprobe(whole.path, ['-select_streams', 'v', '-show_entries', 'packet=pos']);
      writeFileSync(path('headless.ts'), readFileSync(whole.path).subarray(packets[5].pos));
      return { path: path('headless.ts'), reference: whole.path };
    },
    into('mp4', ['decoded']),
    both(startsAtZero, scanAgrees),
  );

  const joined = once(async () => {
    const numbered = (name, from) =>
      record(name, {
        seconds: from + 4.5,
        sound: [
          [from + 0.713, from + 1.817],
          [from + 2.909, from + 3.826],
        ],
        outputArgs: ['-ss', from],
      });
    const parts = [await numbered('first.ts', 0), await numbered('second.ts', 4.5)];
    writeFileSync(path('joined.ts'), Buffer.concat(parts.map((part) => readFileSync(part.path))));
    const sound = parts.flatMap((part) => part.audio[0].sound);
    return { path: path('joined.ts'), reference: (await record('unbroken.mkv', { seconds: 9, sound })).path };
  });
  cutsFaithfully('two files joined, so that timestamps jump back', joined, into('mp4', ['decoded']), startsAtZero);

  test.each([
    ['a file', (file) => file],
    ['a stream', (file) => createReadStream(file)],
  ])('two files joined are cut right as %s, on whichever route is taken', async (name, open) => {
    const { path: file, reference } = await joined();
    await removeSilence({ input: open(file), output: path(`${name}.mp4`) });
    expectFaithfulCut(await inspect(reference), await inspect(path(`${name}.mp4`)));
  });
});

describe('groups and containers', () => {
  const encoded =
    (name, ...videoArgs) =>
    () =>
      record(name, { videoArgs });
  const openGroups = ['-x264-params', 'open-gop=1:b-adapt=0', '-bf', 3];
  cutsFaithfully('open groups in H.264', encoded('open.mp4', ...X264, ...openGroups), into('mp4'), startsAtZero);
  cutsFaithfully(
    'open groups in MPEG-2',
    encoded('mpeg2.ts', '-c:v', 'mpeg2video', '-q:v', 2, '-bf', 2, '-g', 12),
    into('mp4', ['encode', 'decoded']),
    startsAtZero,
  );
  cutsFaithfully('one keyframe', encoded('one-key.mp4', ...X264, '-g', 999), into('mp4'), startsAtZero);
  cutsFaithfully(
    'AVI with B-frames',
    () => record('b-frames.avi', { videoArgs: X264, audioArgs: ['-c:a', 'pcm_s16le'] }),
    into('mp4', ['decoded']),
    both(startsAtZero, scanAgrees),
  );
  cutsFaithfully(
    'WebM with no duration',
    () => record('live.webm', { videoArgs: ['-c:v', 'libvpx', '-b:v', '300k', '-g', 30], outputArgs: ['-live', 1] }),
    [...into('mp4', ['encode', 'decoded']), ['encode', 'webm'], ['copy', 'webm']],
    startsAtZero,
  );

  cutsFaithfully(
    'a change to a smaller size',
    async () => {
      const whole = await record('sizes-whole.mkv');
      for (const [index, filter] of ['trim=end_frame=45', 'trim=start_frame=45,scale=56:28'].entries()) {
        const video = ['-an', '-vf', `${filter},setpts=PTS-STARTPTS`, '-r', 30, ...X264];
        await ffmpeg(['-i', whole.path, ...video, path(`size${index}.mp4`)]);
      }
      writeFileSync(path('sizes.txt'), 'file size0.mp4\nduration 1.5\nfile size1.mp4\n');
      const inputs = ['-f', 'concat', '-i', path('sizes.txt'), '-i', whole.path, '-map', '0', '-map', '1:a'];
      await ffmpeg([...inputs, '-c', 'copy', path('sizes.mkv')]);
      return { path: path('sizes.mkv'), reference: whole.path };
    },
    into('mp4'),
    async ({ file }) => {
      const { frames } = await ffprobe(file, ['-select_streams', 'v', '-show_entries', 'frame=width']);
      expect(new Set(frames.map(({ width }) => width)).size).toBe(1);
    },
  );
});
