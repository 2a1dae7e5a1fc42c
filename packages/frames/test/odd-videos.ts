import { createReadStream, createWriteStream, readFileSync, writeFileSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { NutDemuxer, NutMuxer } from '@hushcut/nut';
import { expect } from 'vitest';
import { ffmpeg, ffprobe } from '../../../test/support/ffmpeg.js';
import { EVERY_FRAME } from '../../../test/support/inspect.js';
import { makeRecording } from '../../../test/support/recording.js';

const FRAME_COUNT = 60;
const GROUP_FRAMES = 12;

const GROUPS = ['-g', GROUP_FRAMES, '-keyint_min', GROUP_FRAMES];
const x264 = (params = 'bframes=3') => [
  ...['-c:v', 'libx264', '-preset', 'veryfast', ...GROUPS],
  ...['-x264-params', `scenecut=0:b-adapt=0:${params}`],
];
const X265 = [
  ...['-c:v', 'libx265', '-preset', 'veryfast', '-x265-params'],
  `log-level=error:keyint=${GROUP_FRAMES}:min-keyint=${GROUP_FRAMES}:scenecut=0:b-adapt=0:bframes=3:open-gop=1`,
];
const mpeg = (codec) => ['-c:v', codec, '-q:v', 3, '-bf', 2, '-sc_threshold', 1e9, ...GROUPS];

/** What the promise is measured against: every frame of a plain full decode, end to end, as RGB. */
export async function decodePlainly(file) {
  return (await ffmpeg(['-i', file, '-map', '0:V:0', ...EVERY_FRAME, '-pix_fmt', 'rgb24', '-f', 'rawvideo', '-']))
    .stdout;
}

/** The video stream, and its packets in decode order, with the timestamps that the file itself holds. */
export async function probeVideo(file) {
  const entries = ['-show_streams', '-show_entries', 'packet=pts,pos,size,flags'];
  const { streams, packets } = await ffprobe(file, ['-select_streams', 'v', ...entries]);
  return {
    stream: streams[0],
    pts: packets.map((packet) => packet.pts),
    packets: packets.map(({ pts, pos, size, flags }) => ({
      pts,
      offset: Number(pos),
      size: Number(size),
      isKey: flags.includes('K'),
      isHidden: flags.includes('D'),
    })),
  };
}

export function patch(file, change) {
  const bytes = readFileSync(file);
  writeFileSync(file, change(bytes) ?? bytes);
}

export const record =
  (videoArgs = x264(), description = {}) =>
  (file) =>
    makeRecording(file, { seconds: FRAME_COUNT / 30, sound: [], audio: [], videoArgs, ...description });

const patched = (make, change) => async (file) => {
  await make(file);
  const probed = await probeVideo(file);
  patch(file, (bytes) => change(bytes, probed));
};

const remuxed = (make, inputArgs, outputArgs) => async (file) => {
  await make(`${file}.mp4`);
  await ffmpeg([...inputArgs, '-i', `${file}.mp4`, '-c', 'copy', ...outputArgs, file]);
};

/** ffmpeg's muxers refuse timestamps that repeat or go back. `from(n)` is the packet whose pts packet `n` takes. */
const retimed = (from) => async (file) => {
  await record(x264('bframes=0'))(`${file}.nut`);
  async function* retime(items) {
    const pts = [];
    for await (const item of items) {
      if (item.kind === 'header') yield item;
      else yield { ...item, pts: pts[from(pts.push(item.pts) - 1)] };
    }
  }
  await pipeline(createReadStream(`${file}.nut`), new NutDemuxer(), retime, new NutMuxer(), createWriteStream(file));
};

const joined = (first, second) => async (file) => {
  await Promise.all([first(`${file}.1.ts`), second(`${file}.2.ts`)]);
  writeFileSync(file, Buffer.concat([readFileSync(`${file}.1.ts`), readFileSync(`${file}.2.ts`)]));
};

/** Only in a second pass does libvpx code frames that are never shown. */
const inTwoPasses = (codec) => async (file) => {
  const args = ['-c:v', codec, '-b:v', '100k', '-g', 24, '-auto-alt-ref', 1, '-lag-in-frames', 16, '-cpu-used', 4];
  for (const pass of [1, 2]) await record([...args, '-pass', pass, '-passlogfile', file])(file);
};

/** Turns the timestamps in the header of the PES packet that starts after `offset` into stuffing. */
function eraseTimestamps(bytes, offset) {
  const at = bytes.indexOf(Buffer.from([0, 0, 1, 0xe0]), offset);
  bytes[at + 7] = 0;
  bytes.fill(0xff, at + 9, at + 9 + bytes[at + 8]);
}

const withMatrix = (matrix, description) =>
  patched(record(x264(), description), (bytes) => {
    const at = bytes.lastIndexOf('tkhd') + 44;
    for (const [index, offset] of [0, 4, 12, 16].entries()) bytes.writeInt32BE(matrix[index] * 65536, at + offset);
  });

const steps = (numbers) => numbers.slice(1).map((number, index) => number - numbers[index]);
const isReordered = ({ pts }) => expect(Math.min(...steps(pts))).toBeLessThan(0);
const hasOpenGroups = ({ packets }) =>
  expect(packets.some(({ isKey, pts }, index) => isKey && packets[index + 1]?.pts < pts)).toBe(true);
const decodesFewerThanItHolds = ({ packets, frameCount }) => expect(frameCount).toBeLessThan(packets.length);
const lacksTimestamps = ({ pts }) => expect(pts).toContain(undefined);

async function isTaggedInContainerOnly({ file, reference }) {
  await ffmpeg(['-i', file, '-c', 'copy', `${file}.nut`]);
  const untagged = await decodePlainly(`${file}.nut`);
  expect(untagged.length).toBe(reference.length);
  expect(untagged.equals(reference), 'the tags change no pixel').toBe(false);
}

/**
 * `make(file)` writes a video. `check` asserts that it came out as odd as its name says, given what `probeVideo`
 * finds, the `file`, and the `reference` bytes and `frameCount` of a plain decode. `size` is the upright
 * [height, width]. Seeking must work unless it `mayNeedFullDecode`.
 */
export const VIDEOS = [
  {
    name: 'B-frames, beside sound',
    extension: 'mp4',
    make: record(x264(), { audio: [{}] }),
    check: isReordered,
  },
  { name: 'open groups in H.264', extension: 'mp4', make: record(x264('bframes=3:open-gop=1')), check: hasOpenGroups },
  { name: 'open groups in MPEG-2', extension: 'ts', make: record(mpeg('mpeg2video')), check: hasOpenGroups },
  {
    name: 'keyframes that only begin a gradual refresh',
    extension: 'mkv',
    mayNeedFullDecode: true,
    make: record(x264('bframes=0:intra-refresh=1')),
    async check({ file, packets }) {
      const { frames } = await ffprobe(file, ['-show_entries', 'frame=pict_type']);
      expect(frames.filter((frame) => frame.pict_type === 'I')).toHaveLength(1);
      expect(packets.filter(({ isKey }) => isKey).length).toBeGreaterThan(2);
    },
  },
  {
    name: 'a variable rate',
    extension: 'mkv',
    make: record(x264(), { seconds: 4, outputArgs: ['-vf', "select='lt(n,20)+gt(n,70)*mod(n,5)'", ...EVERY_FRAME] }),
    check({ pts }) {
      const lengths = steps(pts.toSorted((a, b) => a - b));
      expect(Math.max(...lengths)).toBeGreaterThan(40 * Math.min(...lengths));
    },
  },
  {
    name: 'negative timestamps',
    extension: 'ts',
    // The 33-bit clock wraps at 95,443.7 s, and ffmpeg counts what comes just before that as negative.
    make: record(x264(), { audio: [{}], outputArgs: ['-output_ts_offset', 95_441.5] }),
    check: ({ pts, frameCount }) => expect([pts[0] < 0, pts.at(-1) > 0, frameCount]).toEqual([true, true, FRAME_COUNT]),
  },
  {
    name: 'repeated timestamps',
    extension: 'nut',
    mayNeedFullDecode: true,
    make: retimed((n) => ([5, 24, 25, 59].includes(n) ? n - 1 - Number(n === 25) : n)),
    check: ({ pts }) => expect(steps(pts).filter((step) => step === 0)).toHaveLength(4),
  },
  {
    name: 'timestamps that step back within a group',
    extension: 'nut',
    mayNeedFullDecode: true,
    make: retimed((n) => (n === 29 || n === 59 ? n - 4 : n)),
    check(video) {
      isReordered(video);
      expect(video.stream.has_b_frames).toBe(0);
    },
  },
  {
    name: 'timestamps that start again',
    extension: 'ts',
    mayNeedFullDecode: true,
    make: joined(record(x264(), { seconds: 1 }), record(x264('bframes=2'), { seconds: 1.2 })),
    check: ({ pts }) => expect(Math.min(...steps(pts))).toBeLessThan(-60_000),
  },
  {
    name: 'some timestamps missing',
    extension: 'ts',
    mayNeedFullDecode: true,
    make: patched(record(), (bytes, { packets }) => {
      for (const index of [7, 24, 25, 58]) eraseTimestamps(bytes, packets[index].offset);
    }),
    check: lacksTimestamps,
  },
  { name: 'no timestamps at all', extension: 'h264', mayNeedFullDecode: true, make: record(), check: lacksTimestamps },
  {
    name: 'an edit list that hides the first frames',
    extension: 'mp4',
    make: remuxed(record(), ['-ss', 0.6], []),
    check({ packets, frameCount }) {
      expect(packets[0]).toMatchObject({ isHidden: true, pts: expect.toSatisfy((pts) => pts < 0) });
      expect(frameCount).toBe(FRAME_COUNT - 18);
    },
  },
  {
    name: 'an edit list that hides the last frames',
    extension: 'mp4',
    make: patched(record(), (bytes) => {
      bytes.writeUInt32BE(1400, bytes.lastIndexOf('elst') + 12);
    }),
    check: ({ stream, frameCount }) => expect([Number(stream.nb_frames), frameCount]).toEqual([FRAME_COUNT, 42]),
  },
  {
    name: 'no first keyframe',
    extension: 'ts',
    mayNeedFullDecode: true,
    make: patched(record(), (bytes, { packets }) => bytes.subarray(packets[5].offset)),
    check(video) {
      expect(video.packets[0].isKey).toBe(false);
      decodesFewerThanItHolds(video);
    },
  },
  {
    name: 'a first group that leans on one that is gone',
    extension: 'ts',
    mayNeedFullDecode: true,
    make: patched(record(X265), (bytes, { packets }) => bytes.subarray(packets.filter(({ isKey }) => isKey)[1].offset)),
    check(video) {
      expect(video.packets[0].isKey).toBe(true);
      decodesFewerThanItHolds(video);
    },
  },
  {
    name: 'a header that overstates the frame count',
    extension: 'avi',
    mayNeedFullDecode: true,
    make: patched(record(x264('bframes=0')), (bytes) => {
      bytes.writeUInt32LE(90, bytes.indexOf('avih') + 24);
      bytes.writeUInt32LE(90, bytes.indexOf('strh') + 40);
    }),
    check: ({ stream, frameCount }) => expect([Number(stream.nb_frames), frameCount]).toEqual([90, FRAME_COUNT]),
  },
  {
    name: 'an index that overstates it, in a file that ends inside a frame',
    extension: 'mp4',
    mayNeedFullDecode: true,
    make: patched(record(x264(), { outputArgs: ['-movflags', 'faststart'] }), (bytes, { packets }) =>
      bytes.subarray(0, packets[43].offset + 8),
    ),
    check: ({ stream, frameCount }) => expect([Number(stream.nb_frames), frameCount]).toEqual([FRAME_COUNT, 43]),
  },
  {
    name: 'a quarter turn',
    extension: 'mp4',
    make: withMatrix([0, 1, -1, 0]),
    check: ({ stream }) => expect(stream.side_data_list[0].rotation).toBe(-90),
    size: [64, 32],
  },
  {
    name: 'three quarter turns of 10-bit 4:2:2, which must be converted to be turned',
    extension: 'mov',
    make: withMatrix([0, -1, 1, 0], { outputArgs: ['-pix_fmt', 'yuv422p10le'] }),
    check: ({ stream }) => expect([stream.side_data_list[0].rotation, stream.pix_fmt]).toEqual([90, 'yuv422p10le']),
    size: [64, 32],
  },
  {
    name: 'a change of size',
    extension: 'ts',
    async make(file) {
      const larger = { seconds: 1, width: 96, height: 48, outputArgs: ['-output_ts_offset', 1.1] };
      await joined(record(x264(), { seconds: 1 }), record(x264(), larger))(`${file}.ts`);
      // Written afresh, so that no break in the packet count gives the join away.
      await ffmpeg(['-i', `${file}.ts`, '-c', 'copy', file]);
    },
    async check({ file }) {
      const { frames } = await ffprobe(file, ['-show_entries', 'frame=width']);
      expect([frames[0].width, frames.at(-1).width]).toEqual([64, 96]);
    },
  },
  {
    name: 'BT.709 in the container alone',
    extension: 'mkv',
    make: remuxed(record(), [], ['-colorspace', 'bt709']),
    check: isTaggedInContainerOnly,
  },
  {
    name: 'full range in the container alone',
    extension: 'mkv',
    make: remuxed(record(mpeg('mpeg4')), [], ['-color_range', 'pc']),
    check: isTaggedInContainerOnly,
  },
  {
    name: 'HEVC with open groups',
    extension: 'mp4',
    make: record(X265),
    check(video) {
      expect(video.stream.codec_name).toBe('hevc');
      hasOpenGroups(video);
    },
  },
  {
    name: 'VP8 with packets that show nothing',
    extension: 'webm',
    mayNeedFullDecode: true,
    make: inTwoPasses('libvpx'),
    check: decodesFewerThanItHolds,
  },
  {
    name: 'VP9',
    extension: 'webm',
    make: inTwoPasses('libvpx-vp9'),
    check: ({ stream }) => expect(stream.codec_name).toBe('vp9'),
  },
  {
    name: 'AV1',
    extension: 'mkv',
    // The 2018 libaom takes a second for a few frames.
    make: record(['-c:v', 'libaom-av1', '-strict', -2, '-cpu-used', 8, '-g', 3, '-keyint_min', 3], { seconds: 0.2 }),
    check({ stream, packets }) {
      expect(stream.codec_name).toBe('av1');
      expect(packets.filter(({ isKey }) => isKey).length).toBeGreaterThan(1);
    },
  },
  { name: 'B-frames in H.264', extension: 'avi', mayNeedFullDecode: true, make: record(), check: lacksTimestamps },
  {
    name: 'B-frames in MPEG-4',
    extension: 'avi',
    mayNeedFullDecode: true,
    make: record(mpeg('mpeg4')),
    check: ({ stream }) => expect(stream).toMatchObject({ codec_name: 'mpeg4', has_b_frames: 1 }),
  },
];
