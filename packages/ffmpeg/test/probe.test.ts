import { createReadStream, readFileSync, statSync, writeFileSync } from 'node:fs';
import { PassThrough } from 'node:stream';
import { getDuration, probe } from '@hushcut/ffmpeg';
import { afterEach, expect, test, vi } from 'vitest';
import { ffmpeg, scratchFolder } from '../../../test/support/ffmpeg.js';
import { ffmpegChildren } from '../../../test/support/processes.js';

const path = scratchFolder();
afterEach(() => vi.unstubAllEnvs());

const PICTURE = '-f lavfi -i testsrc2=64x48:r=25:d=2';
const SOUND = '-f lavfi -i sine=d=2:r=8000';

async function make(name, line, ...args) {
  await ffmpeg([...line.split(' '), ...args, path(name)]);
  return path(name);
}

/** Written through a pipe, so that the header cannot be given the length afterwards. */
async function makeUnfinished(name, line) {
  writeFileSync(path(name), (await ffmpeg([...line.split(' '), '-'])).stdout);
  return path(name);
}

function useFfprobe(source) {
  writeFileSync(path('ffprobe.cjs'), `#!${process.execPath}\n${source}`, { mode: 0o755 });
  vi.stubEnv('HUSHCUT_FFPROBE', path('ffprobe.cjs'));
}
const answerWith = (json) =>
  useFfprobe(`console.log(${JSON.stringify(typeof json === 'string' ? json : JSON.stringify(json))})`);
const reportOf = (format, streams = []) => ({ format: { format_name: 'x', ...format }, streams });

const tone = await make('tone.wav', SOUND);

test('describes a picture with no sound, and lists no packets to do so', async () => {
  const file = await make(
    'picture.mp4',
    `${PICTURE} -vf setsar=2 -c:v libx264 -profile:v main -level 3.1 -bf 1 -refs 3 -color_range tv -colorspace bt709 ` +
      '-x264-params colorprim=bt2020:transfer=smpte2084:chromaloc=2 -video_track_timescale 1000 -metadata title=N/A',
  );
  const messages = [];
  const { format, streams, chapters } = await probe(file, { onMessage: ({ text }) => messages.push(text) });
  expect(messages[0]).toMatch(/ffprobe.*-show_streams/);
  expect(messages[0]).not.toMatch(/show_packets|packet=/);
  const { size } = statSync(file);
  expect(format).toMatchObject({ longName: 'QuickTime / MOV', durationSeconds: 2, sizeBytes: size, bitRate: size * 4 });
  expect(format.tags.title).toBe('N/A');
  expect(chapters).toEqual([]);
  expect(streams).toMatchObject([
    {
      type: 'video',
      codec: 'h264',
      codecLongName: expect.stringContaining('H.264'),
      codecTag: 'avc1',
      profile: 'Main',
      level: 31,
      width: 64,
      height: 48,
      codedWidth: 64,
      codedHeight: 48,
      sampleAspect: { num: 2, den: 1 },
      displayAspect: { num: 8, den: 3 },
      pixelFormat: 'yuv420p',
      bitsPerRawSample: 8,
      colorRange: 'tv',
      colorSpace: 'bt709',
      colorPrimaries: 'bt2020',
      colorTransfer: 'smpte2084',
      chromaLocation: 'topleft',
      reorderDepth: 1,
      referenceFrames: 3,
      hasClosedCaptions: false,
      isAvc: true,
      nalLengthBytes: 4,
      frameRate: { num: 25, den: 1 },
      averageFrameRate: { num: 25, den: 1 },
      frameCount: 50,
      timeBase: { num: 1, den: 1000 },
      startTicks: 0,
      durationTicks: 2000,
      disposition: { default: true, attachedPic: false },
    },
  ]);
});

test('finds captions in the first picture of a file and of a stream', async () => {
  const bare = readFileSync(await make('captions.h264', `${PICTURE} -c:v libx264`));
  // An SEI message of ATSC A/53 that holds one pair of CEA-608 bytes.
  const captions = Buffer.from('00000106040eb50031474139340341fffc942cff80', 'hex');
  const firstSlice = bare.indexOf('00000165', 'hex');
  writeFileSync(
    path('captions.h264'),
    Buffer.concat([bare.subarray(0, firstSlice), captions, bare.subarray(firstSlice)]),
  );
  for (const input of [path('captions.h264'), createReadStream(path('captions.h264'))]) {
    expect((await probe(input)).streams).toMatchObject([{ hasClosedCaptions: true, hasFilmGrain: false }]);
  }
});

test('describes sound, subtitles, attachments and chapters', async () => {
  writeFileSync(path('a.srt'), '1\n00:00:00,000 --> 00:00:01,000\nHello\n');
  writeFileSync(path('a.txt'), ';FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/1000\nSTART=500\nEND=1500\ntitle=Äpfel\n');
  const file = await make(
    'all.mkv',
    SOUND,
    ...['-i', path('a.srt'), '-i', path('a.txt'), '-attach', path('a.txt')],
    ...'-map 0 -map 1 -c:s copy -c:a pcm_s24le -metadata:s:t mimetype=text/plain -metadata:s:t filename=notes.txt'.split(
      ' ',
    ),
    ...'-metadata:s:s language=deu -disposition:s forced'.split(' '),
  );
  expect(await probe(file)).toMatchObject({
    streams: [
      { type: 'audio', codec: 'pcm_s24le', sampleRate: 8000, channels: 1, bitsPerSample: 24, sampleFormat: 's32' },
      { type: 'subtitle', codec: 'subrip', disposition: { forced: true }, tags: { language: 'deu' } },
      { type: 'attachment', fileName: 'notes.txt', mimeType: 'text/plain' },
    ],
    chapters: [
      { startSeconds: 0.5, endSeconds: 1.5, timeBase: { num: 1, den: 1e9 }, endTicks: 1.5e9, tags: { title: 'Äpfel' } },
    ],
  });
});

test('describes a timecode as a data stream', async () => {
  const { streams } = await probe(await make('timecode.mov', `${PICTURE} -c:v mpeg4 -timecode 01:00:00:00`));
  expect(streams[1]).toMatchObject({ type: 'data', codecTag: 'tmcd', tags: { timecode: '01:00:00:00' } });
});

test('leaves out what ffprobe does not know', async () => {
  const unknown = { color_range: 'unknown', bit_rate: 'N/A', level: -99, r_frame_rate: '0/0', width: 'wide', refs: {} };
  const flags = { film_grain: 1, closed_captions: 1, is_avc: 'false', nal_length_size: '0' };
  answerWith(reportOf({ size: 'N/A' }, [{ index: 0, codec_type: 'video', start_pts: 2 ** 63, ...unknown, ...flags }]));
  expect(await probe(tone)).toStrictEqual({
    format: { name: 'x', tags: {} },
    streams: [
      { type: 'video', index: 0, hasFilmGrain: true, hasClosedCaptions: true, isAvc: false, disposition: {}, tags: {} },
    ],
    chapters: [],
  });
});

test.each([
  '',
  '{"format": {',
  'null',
  '{}',
  { format: { format_name: 'x' }, streams: 3 },
  reportOf({}, [null]),
  { ...reportOf({}), chapters: [{ start_time: 'soon' }] },
])('refuses the report %j', async (json) => {
  answerWith(json);
  await expect(probe(tone)).rejects.toMatchObject({ name: 'HushcutError', code: 'PROBE_UNREADABLE' });
});

test.each([probe, getDuration])('%o stops ffprobe on a timeout and on abort', async (call) => {
  useFfprobe('setTimeout(() => {}, 20_000)');
  await expect(call(tone, { timeoutSeconds: 0.1 })).rejects.toMatchObject({ code: 'TIMEOUT' });
  await expect(call(tone, { signal: AbortSignal.timeout(100) })).rejects.toMatchObject({ name: 'TimeoutError' });
});

test('a timeout stops the measuring of a stream that never ends', async () => {
  const { stdout } = await ffmpeg('-f lavfi -i sine=d=20 -c:a mp2 -f mp2 -'.split(' '));
  const stream = new PassThrough();
  stream.write(stdout);
  const error = await getDuration(stream, { measure: true, timeoutSeconds: 2 }).catch((failure) => failure);
  expect(error).toMatchObject({ code: 'TIMEOUT', message: expect.stringContaining('measuring') });
  expect(await ffmpegChildren()).toEqual([]);
});

test('gives the stated duration, or else that of the longest stream', async () => {
  expect(await getDuration(tone)).toBe(2);
  answerWith(reportOf({}, [{ index: 0, duration: '1.5' }, { index: 1, duration: '3.5' }, { index: 2 }]));
  expect(await getDuration(tone)).toBe(3.5);
});

test.each([
  ['FFMPEG_NOT_FOUND', () => vi.stubEnv('HUSHCUT_FFPROBE', path('missing'))],
  ['FFMPEG_FAILED', () => useFfprobe('process.exit(70)')],
  ['NO_DURATION', () => answerWith(reportOf({ duration: 'N/A' }))],
  ['DURATION_UNREADABLE', () => answerWith(reportOf({ duration: 'long' }))],
  ['DURATION_UNREADABLE', () => answerWith(reportOf({ duration: '-4.0' }))],
])('a duration that cannot be had is told apart as %s', async (code, arrange) => {
  arrange();
  await expect(getDuration(tone)).rejects.toMatchObject({ code });
});

test("a file that ffprobe refuses is not media, and ffprobe's failure is the cause", async () => {
  writeFileSync(path('junk.bin'), 'not a recording');
  await expect(getDuration(path('junk.bin'))).rejects.toMatchObject({ code: 'NOT_MEDIA', cause: { exitCode: 1 } });
});

test.each([
  ['live.mkv', `${PICTURE} ${SOUND} -c:v libx264 -c:a flac -output_ts_offset 100 -live 1 -f matroska`],
  ['bare.h264', `${PICTURE} -c:v libx264 -f h264`],
])('measures %s, which states no duration, as a file and as a stream', async (name, line) => {
  const file = await makeUnfinished(name, line);
  await expect(getDuration(file)).rejects.toMatchObject({ code: 'NO_DURATION' });
  expect(await getDuration(file, { measure: true })).toBeCloseTo(2, 2);
  expect(await getDuration(createReadStream(file), { measure: true })).toBeCloseTo(2, 2);
});

test('measures where ffprobe would guess from the bit rate', async () => {
  const file = await makeUnfinished(
    'vbr.mp3',
    '-f lavfi -i aevalsrc=gt(t\\,5)*random(0):d=10 -q:a 2 -write_xing 0 -f mp3',
  );
  expect(Math.abs((await getDuration(file)) - 10)).toBeGreaterThan(1);
  // The encoder adds a frame or two.
  expect(await getDuration(file, { measure: true })).toBeCloseTo(10.03, 1);
});
