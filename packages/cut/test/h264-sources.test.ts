import { ProcessGroup } from '@hushcut/ffmpeg/internal';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { ffmpeg, ffprobe, scratchFolder } from '../../../test/support/ffmpeg.js';
import {
  decodeH264,
  editH264,
  expectRightH264Cut,
  FPS,
  MOSTLY_STILL,
  psnrDb,
  range,
  readSource,
  recordX264,
} from '../../../test/support/h264-cut.js';
import { inspect } from '../../../test/support/inspect.js';
import { removeOnRoute } from '../../../test/support/routes.js';
import { BitReader, BitWriter, fromRbsp, toRbsp } from '../src/codecs/bits.js';
import { isSlice, nalType, PPS, SPS } from '../src/codecs/h264/nal.js';
import { readSequenceSet } from '../src/codecs/h264/sequence-set.js';

const path = scratchFolder();
const SPANS = [
  [7, 38],
  [49, 83],
  [90, 125],
];
const FRAME_COUNT = 130;
/** The chroma_qp_index_offset that x264 writes. */
const HEADER_OFFSET = -2;
const PLAIN = { bframes: 0, ref: 1, weightp: 0, keyint: 60 };
afterEach(() => vi.restoreAllMocks());

async function record(name, settings, description = {}, spans = SPANS) {
  const recording = await recordX264(path(name), settings, spans, description);
  return readSource(recording.path, recording.video[0].frameCount);
}

async function recordEdited(name, settings, edit, description = {}) {
  await recordX264(path(`${name}.nut`), settings, SPANS, description);
  await editH264(path(`${name}.nut`), path(name), edit);
  const source = await readSource(path(name), FRAME_COUNT);
  expect(source.log, 'before any cut').toBe('');
  return source;
}

async function countKeyframes(file) {
  const { packets } = await ffprobe(file, ['-select_streams', 'v', '-show_entries', 'packet=flags']);
  return packets.filter(({ flags }) => flags.startsWith('K')).length;
}

/** A parameter set in which `write` takes the place of the field that `read` reads, after `skip` has read up to it. */
function withField(unit, { skip, read, write }) {
  const reader = new BitReader(toRbsp(unit), 1);
  skip(reader);
  const writer = new BitWriter().copy(reader.since(0));
  read(reader);
  write(writer);
  const fromBit = reader.position;
  reader.position = reader.stopBit;
  return fromRbsp(writer.copy(reader.since(fromBit)).stop().toBuffer());
}
const skipCodes = (reader, count) => range(0, count).map(() => reader.ue('skipped'));

const withDefaultLists = (sps) =>
  withField(sps, {
    skip: (reader) => [reader.u(24, 'profile and level'), skipCodes(reader, 4), reader.flag('transform_bypass')],
    read: (reader) => reader.flag('seq_scaling_matrix_present_flag'),
    write: (writer) => writer.flag('seq_scaling_matrix_present_flag', true).u(8, 'seq_scaling_list_present_flag', 0),
  });

const withSequenceId = (sps, id) =>
  withField(sps, {
    skip: (reader) => reader.u(24, 'profile and level'),
    read: (reader) => reader.ue('seq_parameter_set_id'),
    write: (writer) => writer.ue('seq_parameter_set_id', id),
  });

const withChromaOffset = (pps, offset) =>
  withField(pps, {
    skip: (r) => [skipCodes(r, 2), r.u(2, 'flags'), skipCodes(r, 3), r.u(3, 'weights'), skipCodes(r, 2)],
    read: (reader) => reader.se('chroma_qp_index_offset'),
    write: (writer) => writer.se('chroma_qp_index_offset', offset),
  });

describe('stand-ins', () => {
  test('override scaling lists that are in the SPS', async () => {
    // x264 puts its lists in the PPS alone.
    const source = await recordEdited('lists.mkv', { ...PLAIN, cqm: 'jvt' }, (units) =>
      units.map((unit) => {
        if (nalType(unit) !== SPS) return unit;
        expect(readSequenceSet(unit).hasScalingLists).toBe(false);
        return withDefaultLists(unit);
      }),
    );
    const cut = await expectRightH264Cut(source, SPANS, path('lists-cut.mp4'));
    expect(cut).toMatchObject({ sequenceSetCount: 1, encodedFrames: 3 });
  });

  test.each([0, 2])('keep I_PCM macroblocks of CAVLC aligned, with %i B-frames', async (bframes) => {
    const settings = { ...PLAIN, bframes, cabac: 0, crf: 1, subme: 9, psy: 0, keyint: 'infinite' };
    const filter = 'split[a][b];[b]crop=16:16,noise=alls=100:allf=t+u[n];[a][n]overlay=32:48';
    const source = await record(`pcm-${bframes}.mkv`, settings, { filter });
    const { log } = await ffmpeg([
      '-v',
      'debug',
      '-debug',
      'mb_type',
      '-threads',
      1,
      '-i',
      source.path,
      '-f',
      'null',
      '-',
    ]);
    expect(log.match(/ P {2}/g).length, 'I_PCM macroblocks').toBeGreaterThan(FRAME_COUNT / 4);
    const cut = await expectRightH264Cut(source, SPANS, path(`pcm-${bframes}.mp4`));
    expect(cut.sequenceSetCount).toBe(1);
    expect(cut.copiedFrames).toBeGreaterThan(cut.encodedFrames);
  });

  test.each([
    ['in band', { ...PLAIN }, (at) => ({ 20: 4, 42: -6, 86: 6, 91: -4, 100: 2 })[at]],
    ['back, in a cut of a still picture', { ...PLAIN }, (at) => ({ 20: 12, 42: HEADER_OFFSET })[at], MOSTLY_STILL],
    ['with every picture', { ...PLAIN, bframes: 3, 'b-adapt': 0 }, (at) => (at < 1 ? undefined : ((at * 5) % 13) - 6)],
  ])('follow a PPS that changes %s', async (name, settings, offsetAt, filter = undefined) => {
    let pps;
    const source = await recordEdited(
      `${name}.mkv`,
      { ...settings, '8x8dct': 0, keyint: 'infinite' },
      (units, at) => {
        pps ??= units.find((unit) => nalType(unit) === PPS);
        if (offsetAt(at) === undefined) return units;
        return units.toSpliced(units.findIndex(isSlice), 0, withChromaOffset(pps, offsetAt(at)));
      },
      { filter },
    );
    const cut = await expectRightH264Cut(source, SPANS, path(`${name}.mp4`));
    expect(cut.sequenceSetCount).toBe(1);
    expect(cut.copiedFrames).toBeGreaterThan(cut.encodedFrames);
  });

  test('need no keyframe in a picture that is mostly still', async () => {
    const source = await record('still.mp4', { bframes: 3, keyint: 'infinite' }, { filter: MOSTLY_STILL });
    const cut = await expectRightH264Cut(source, SPANS, path('still-cut.mp4'));
    expect(await countKeyframes(cut.path)).toBe(1);
  });

  test("are not used where the pictures' SPS is not the header's", async () => {
    let sets;
    await recordX264(path('stale.nut'), { ...PLAIN, '8x8dct': 1 }, SPANS);
    await editH264(path('stale.nut'), path('stale.mkv'), (units, at) => {
      sets ??= units;
      const inBand = sets.map((unit) => (nalType(unit) === SPS ? withDefaultLists(unit) : unit));
      return at % 60 === 0 ? [...inBand, ...units.filter(isSlice)] : units;
    });
    await expectRightH264Cut(await readSource(path('stale.mkv'), FRAME_COUNT), SPANS, path('stale.mp4'));
  });
});

describe('a cut of a cut', () => {
  const AGAIN = [
    [3, 29],
    [33, 60],
    [70, 98],
  ];
  const cutAgain = async (first, name) =>
    expectRightH264Cut(await readSource(first.path, first.frames.length), AGAIN, path(name), { hasSound: false });

  test.each(['mp4', 'ts'])('in .%s still has one SPS', async (extension) => {
    const source = await record(`once.${extension}`, { bframes: 3, ref: 3, keyint: 60 });
    const first = await expectRightH264Cut(source, SPANS, path(`first.${extension}`));
    const second = await cutAgain(first, `second.${extension}`);
    expect(second.sequenceSetCount).toBe(1);
    expect(second.copiedFrames).toBeGreaterThan(0);
  });

  test('is right where seams brought their own SPS, as they do if the header has two', async () => {
    const source = await recordEdited(
      'two.mp4',
      { ...PLAIN, keyint: 12 },
      (units, at) =>
        units.flatMap((unit) => (at < 0 && nalType(unit) === SPS ? [unit, withSequenceId(unit, 1)] : [unit])),
      { audio: [] },
    );
    const first = await expectRightH264Cut(source, SPANS, path('two-first.mp4'), { hasSound: false });
    const second = await cutAgain(first, 'two-second.mp4');
    for (const { notes, copiedFrames } of [first, second]) {
      expect(notes).toContain('seams bring their own sequence header: the header does not hold exactly one SPS');
      expect(copiedFrames).toBeGreaterThan(0);
    }
  });
});

test('interlaced video gets seams with their own SPS, and a note says why', async () => {
  const source = await record('interlaced.mkv', { tff: 1, keyint: 12 });
  const cut = await expectRightH264Cut(source, SPANS, path('interlaced.mp4'), { exactCopy: true });
  expect(cut.notes).toContain('seams bring their own sequence header: the video is interlaced');
  expect(cut.sequenceSetCount).toBe(2);
});

test('a file with one keyframe and 20 cuts takes one encoder', async () => {
  const spans = range(0, 20).map((at) => [20 * at + 5, 20 * at + 20]);
  const source = await record('one-key.mp4', { bframes: 2, ref: 1, keyint: 'infinite' }, {}, spans);
  const start = vi.spyOn(ProcessGroup.prototype, 'start');
  const cut = await expectRightH264Cut(source, spans, path('one-key-cut.mp4'));
  expect(start.mock.calls.filter(([, { role }]) => role === 'encoding the frames at a cut')).toHaveLength(1);
  expect(cut.copiedFrames).toBeGreaterThan(0);
});

test('a sped-up pause of over 250 frames gets a keyframe on the way, and copying resumes after it', async () => {
  const description = {
    sound: [
      [0, 1],
      [25, 28],
    ],
  };
  const source = await record('sped.mkv', { bframes: 3, keyint: 'infinite' }, description, [[0, 28 * FPS - 5]]);
  const result = await removeOnRoute('copy', { input: source.path, output: path('sped.mp4'), silentSpeed: 2 });
  expect(result.encodedFrames).toBeGreaterThan(280);
  expect(result.copiedFrames).toBeGreaterThan(70);
  const { video, log } = await inspect(path('sped.mp4'));
  const [{ numbers, frames }] = video;
  expect(log).toBe('');
  expect(numbers.filter((number, at) => !(at === 0 || [1, 2].includes(number - numbers[at - 1])))).toEqual([]);
  expect(numbers.at(-1)).toBe(28 * FPS - 1);
  const decoded = await decodeH264(path('sped.mp4'), numbers.length, [frames[300].seconds - 0.01]);
  expect(Math.min(...numbers.map((number, at) => psnrDb(decoded.frames[at], source.frames[number])))).toBeGreaterThan(
    40,
  );
  expect(decoded.seeks).toEqual([frames.slice(300, 303).map(({ md5 }) => md5)]);
  expect(await countKeyframes(path('sped.mp4'))).toBe(3);
});

test.each([250, 'infinite'])(
  'with keyint=%s, 100 s without a cut after a seam do not stall, and keep picture and sound side by side',
  async (keyint) => {
    const spans = [[7, 100 * FPS]];
    const small = { width: 64, height: 32, sampleRate: 8000 };
    const { path: input } = await recordX264(path(`long-${keyint}.mkv`), { keyint, subme: 1 }, spans, small);
    // Without the timer by which the splicer gives up on a silent encoder, a stall never ends.
    const { setTimeout } = globalThis;
    vi.spyOn(globalThis, 'setTimeout').mockImplementation((run, ms, ...rest) =>
      setTimeout(String(run).includes('stopWaiting') ? () => {} : run, ms, ...rest),
    );
    const output = path(`long-cut-${keyint}.mkv`);
    const result = await removeOnRoute('copy', {
      input,
      output,
      cutList: { version: 1, keep: [{ start: 0.28, end: 100 }] },
    });
    expect(result.encodedFrames).toBeLessThan(25);
    const { packets } = await ffprobe(output, ['-show_entries', 'packet=pts_time,codec_type']);
    expect(packets.filter(({ codec_type }) => codec_type === 'video')).toHaveLength(100 * FPS - 7);
    const steps = packets.slice(1).map(({ pts_time }, at) => Math.abs(pts_time - packets[at].pts_time));
    expect(Math.max(...steps), 'seconds between neighbours in the file').toBeLessThan(1);
  },
);
