import { createReadStream } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { describe, expect, test } from 'vitest';
import { ffmpeg, ffprobe, scratchFolder } from '../../../test/support/ffmpeg.js';
import { inspect } from '../../../test/support/inspect.js';
import { makeRecording } from '../../../test/support/recording.js';
import { expectRightCut } from '../../../test/support/right-cut.js';
import { ROUTES } from '../../../test/support/routes.js';
import { longTest, matrix } from '../../../test/support/tiers.js';
import { warningsOnRoute } from '../../../test/support/warnings.js';

const path = scratchFolder();
// With margins of 0.1 s, frames 28 to 52 go: one second, from 1.12 s to 2.12 s.
const talk = await makeRecording(path('talk.mkv'), {
  seconds: 3,
  frameRate: 25,
  sound: [
    [0, 1],
    [2.24, 3],
  ],
});

const LYRICS = `a=b;#c\\d\n[CHAPTER]\n${'é字'.repeat(300)}\\`;
const CHAPTERS = [
  ['One', 0, 1300],
  ['Hush', 1300, 1900],
  ['Two; =', 1900, 2600],
  ['Three', 2600, 3000],
];
const CUES = [
  ['early', 200, 800],
  ['across é', 900, 1290],
  ['gone', 1300, 1900],
  ['late', 2000, 2900],
];
const CUT_CHAPTERS = [
  ['One', 0],
  ['Two; =', 1.12],
  ['Three', 1.6],
];
const CUT_CUES = [
  ['early', 0.2, 0.8],
  ['across é', 0.9, 1.12],
  ['late', 1.12, 1.9],
];

const srt = (cues) => {
  const stamp = (ms) => `00:00:0${(ms / 1000).toFixed(3).replace('.', ',')}`;
  return cues.map(([text, start, end], i) => `${i + 1}\n${stamp(start)} --> ${stamp(end)}\n${text}\n\n`).join('');
};
const chapterText = CHAPTERS.map(
  ([title, start, end]) =>
    `[CHAPTER]\nTIMEBASE=1/1000\nSTART=${start}\nEND=${end}\ntitle=${title.replace(/[;=]/g, '\\$&')}\n`,
);
await writeFile(path('chapters.txt'), `;FFMETADATA1\n${chapterText.join('')}`);
await writeFile(path('cues.srt'), srt(CUES));
await writeFile(path('hush.srt'), srt([CUES[2]]));
await writeFile(path('font.ttf'), 'the bytes of a font');
for (const name of ['cover.png', 'cover.jpg']) {
  await ffmpeg(['-f', 'lavfi', '-i', 'testsrc=size=48x48', '-frames:v', 1, path(name)]);
}

async function remux(name, inputs, args) {
  await ffmpeg([
    '-i',
    talk.path,
    ...inputs.flatMap((input) => ['-i', path(input)]),
    '-c:v',
    'copy',
    ...args,
    path(name),
  ]);
  return path(name);
}

const TAGS = ['-metadata', 'title=A "talk"', '-metadata', `lyrics=${LYRICS}`];
const mkv = await remux(
  'all.mkv',
  ['cues.srt', 'chapters.txt'],
  [
    ...['-map', 0, '-map', 1, '-map', 1, '-map', 1, '-map_chapters', 2, '-c:a', 'copy', ...TAGS],
    ...['-c:s:0', 'srt', '-c:s:1', 'ass', '-c:s:2', 'webvtt', '-metadata:s:s:1', 'language=fra'],
    ...['-disposition:s:0', 0, '-disposition:s:1', 'default+forced', '-disposition:s:2', 0],
    ...['-attach', path('font.ttf'), '-metadata:s:t:0', 'mimetype=font/ttf', '-metadata:s:t:0', 'filename=font.ttf'],
    ...[
      '-attach',
      path('cover.jpg'),
      '-metadata:s:t:1',
      'mimetype=image/jpeg',
      '-metadata:s:t:1',
      'filename=cover.jpg',
    ],
  ],
);
const mp4 = await remux(
  'all.mp4',
  ['cues.srt', 'chapters.txt', 'cover.png'],
  [
    ...['-map', 0, '-map', 1, '-map', 3, '-map_chapters', 2, '-c:s', 'mov_text', ...TAGS],
    ...['-disposition:v:1', 'attached_pic', '-timecode', '01:02:03:04'],
  ],
);

let outputCount = 0;
async function cut(route, input, extension, options = {}) {
  const output = path(`out-${outputCount++}.${extension}`);
  const warnings = await warningsOnRoute(route, { input, output, ...options });
  const { streams, chapters, format } = await ffprobe(output);
  const allTags = { ...(format.format_name === 'ogg' && streams[0].tags), ...format.tags };
  const tags = Object.fromEntries(Object.entries(allTags).map(([name, value]) => [name.toLowerCase(), value]));
  const ofType = (type) => streams.filter((stream) => stream.codec_type === type);
  return { output, warnings, streams, chapters, tags, ofType };
}

const near = (rows, digits = 2) =>
  rows.map(([text, ...times]) => [text, ...times.map((time) => expect.closeTo(time, digits))]);
const mentions = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));

async function expectCues(output, track, { frames }) {
  const { stdout } = await ffmpeg(['-copyts', '-i', output, '-map', `0:s:${track}`, '-f', 'srt', '-']);
  const cues = [...`${stdout}`.replace(/<\/?font.*?>/g, '').matchAll(/:(\d+,\d+) --> .*:(\d+,\d+)\r?\n(.+)/g)];
  const seconds = (stamp) => Number(stamp.replace(',', '.')) - frames[0].seconds;
  expect(cues.map(([, start, end, text]) => [text, seconds(start), seconds(end)])).toEqual(near(CUT_CUES));
}

function expectTagsAndChapters({ tags, chapters }) {
  // ffprobe names ID3's lyrics with their language.
  expect({ lyrics: tags['lyrics-eng'], ...tags }).toMatchObject({ title: 'A "talk"', lyrics: LYRICS });
  expect(chapters.map((chapter) => [chapter.tags.title, Number(chapter.start_time)])).toEqual(near(CUT_CHAPTERS, 1));
}

async function expectCover({ output, streams }, name) {
  const covers = streams.filter((stream) => stream.disposition.attached_pic);
  expect(covers).toHaveLength(1);
  const { stdout } = await ffmpeg([
    '-i',
    output,
    '-map',
    `0:${covers[0].index}`,
    '-c',
    'copy',
    '-f',
    'image2pipe',
    '-',
  ]);
  expect(stdout.equals(await readFile(path(name)))).toBe(true);
}

describe.each(matrix(ROUTES))('on the %s route', (route) => {
  test('Matroska keeps its subtitles, chapters, tags, cover and font', async () => {
    const result = await cut(route, mkv, 'mkv');
    const decoded = await inspect(result.output);
    expectRightCut(talk, decoded);
    const subtitles = result.ofType('subtitle');
    expect(subtitles.map((stream) => stream.codec_name)).toEqual(['subrip', 'ass', 'webvtt']);
    expect(subtitles[1]).toMatchObject({ tags: { language: 'fra' }, disposition: { default: 1, forced: 1 } });
    for (const track of subtitles.keys()) await expectCues(result.output, track, decoded.video[0]);
    expectTagsAndChapters(result);
    await expectCover(result, 'cover.jpg');
    const [font, ...others] = result.ofType('attachment');
    expect([font.tags, others]).toEqual([{ filename: 'font.ttf', mimetype: 'font/ttf' }, []]);
    const dump = [`-dump_attachment:${font.index}`, 'pipe:1', '-i', result.output, '-t', 0, '-f', 'null', '-'];
    expect(`${(await ffmpeg(dump)).stdout}`).toBe('the bytes of a font');
    expect(result.warnings).toEqual(mentions('chapter "Hush"'));
  });

  test('MP4 keeps its subtitles, chapters, tags, cover and timecode', async () => {
    const result = await cut(route, mp4, 'mp4');
    const decoded = await inspect(result.output);
    expectRightCut(talk, decoded);
    await expectCues(result.output, 0, decoded.video[0]);
    expectTagsAndChapters(result);
    await expectCover(result, 'cover.png');
    expect(result.streams[0].tags.timecode).toBe('01:02:03:04');
    expect(result.warnings).toEqual(mentions('chapter "Hush"'));
  });
});

longTest('all of an MP4 finds a place in Matroska', async () => {
  const result = await cut('copy', mp4, 'mkv', { encoderArgs: ['-c:a', 'aac'] });
  await expectCues(result.output, 0, (await inspect(result.output)).video[0]);
  expectTagsAndChapters(result);
  await expectCover(result, 'cover.png');
  expect(result.tags.timecode).toBe('01:02:03:04');
});

longTest("the user's video options spare the cover, and their tags win", async () => {
  const encoderArgs = ['-vcodec', 'mpeg4', '-tag:v', 'mp4v', '-s', '128x64', '-metadata', 'title=Mine'];
  const result = await cut('encode', mkv, 'mp4', { encoderArgs });
  expect(result.streams[0]).toMatchObject({ codec_name: 'mpeg4', width: 128 });
  await expectCover(result, 'cover.jpg');
  expect(result.tags.title).toBe('Mine');
  expect(result.warnings).toEqual(mentions('ass, fra.*positions', 'font\\.ttf.*\\.mkv', 'Hush'));
});

longTest('WebM takes every text track as WebVTT, and names the rest', async () => {
  const result = await cut('encode', mkv, 'webm');
  const [video] = (await inspect(result.output)).video;
  for (const track of [0, 1, 2]) await expectCues(result.output, track, video);
  expectTagsAndChapters(result);
  expect(result.warnings).toEqual(mentions('positions', 'font\\.ttf', 'cover\\.jpg', 'Hush'));
});

test.each(matrix(['mp3', 'm4a', 'flac', 'opus', 'mka']))(
  '.%s keeps a cover, chapters and tags, in and out',
  async (extension) => {
    const whole = await cut('audio', mp4, extension, { minSilenceSeconds: 9 });
    // A little less margin, as no frame boundary widens it.
    const result = await cut('audio', whole.output, extension, { marginBeforeSeconds: 0.11, marginAfterSeconds: 0.11 });
    await expectCover(result, 'cover.png');
    expectTagsAndChapters(result);
    expect(result.ofType('video')).toHaveLength(1);
    expect(result.warnings).toEqual(mentions('Hush'));
  },
);

test('each thing that MPEG-TS cannot hold is named', async () => {
  const { output, warnings } = await cut('copy', mp4, 'ts');
  expectRightCut(talk, await inspect(output));
  expect(warnings).toEqual(mentions('subtitles', 'cover', 'chapters', 'tags title, lyrics', 'timecode 01:02:03:04'));
});

test('a stream keeps its tags, and names what needs a second reading', async () => {
  const { output, warnings, tags } = await cut('copy', createReadStream(mkv), 'mkv');
  expectRightCut(talk, await inspect(output));
  expect(tags.lyrics).toBe(LYRICS);
  const lost = ['subrip', 'ass', 'webvtt', 'font', 'cover', 'chapters'];
  expect(warnings).toEqual(mentions(...lost.map((name) => `${name}.*as a file`)));
});

longTest.each(['mkv', 'mp4'])('a track whose every cue is cut does no harm in .%s', async (extension) => {
  const source = await remux(`hush-${extension}.mkv`, ['hush.srt'], ['-map', 0, '-map', 1, '-c', 'copy']);
  const { output } = await cut('copy', source, extension);
  expectRightCut(talk, await inspect(output));
  expect((await readFile(output)).includes('gone')).toBe(false);
});

longTest('cues and chapters follow a recording that starts late', async () => {
  const shift = ['-map', 0, '-map', 1, '-c', 'copy', '-output_ts_offset', 50];
  await writeFile(
    path('late.txt'),
    `;FFMETADATA1\n${chapterText.join('').replace(/(?<=(START|END)=)\d+/g, (ms) => Number(ms) + 50_000)}`,
  );
  const result = await cut('copy', await remux('late.mkv', ['cues.srt', 'late.txt'], [...shift, ...TAGS]), 'mkv');
  await expectCues(result.output, 0, (await inspect(result.output)).video[0]);
  expectTagsAndChapters(result);
});

longTest('subtitles that are not UTF-8 keep their bytes in Matroska, and do not stop an MP4', async () => {
  await writeFile(path('latin.srt'), srt(CUES), 'latin1');
  const source = await remux('latin.mkv', ['latin.srt'], ['-map', 0, '-map', 1, '-c', 'copy']);
  expect((await readFile((await cut('copy', source, 'mkv')).output)).includes('across é', 'latin1')).toBe(true);
  expect((await readFile((await cut('copy', source, 'mp4')).output)).includes('across \uFFFD')).toBe(true);
});

longTest('a data track and bitmap subtitles are named', async () => {
  const inputs = [
    '-i',
    talk.path,
    '-f',
    'data',
    '-i',
    path('font.ttf'),
    '-map',
    0,
    '-map',
    1,
    '-c',
    'copy',
    '-c:a',
    'aac',
  ];
  await ffmpeg([...inputs, path('data.ts')], { env: { GCONV_PATH: '/nonexistent' } });
  expect((await cut('copy', path('data.ts'), 'ts')).warnings).toEqual(mentions('data in stream 2'));

  // ffmpeg cannot draw text into bitmaps, so a text track is relabelled.
  const text = await readFile(await remux('text.mkv', ['cues.srt'], ['-map', 0, '-map', 1, '-c', 'copy']), 'latin1');
  await writeFile(path('bitmap.mkv'), text.replace('S_TEXT/UTF8', 'S_HDMV/PGS\0'), 'latin1');
  const { output, warnings } = await cut('copy', path('bitmap.mkv'), 'mkv');
  expectRightCut(talk, await inspect(output));
  expect(warnings).toEqual(mentions('hdmv_pgs_subtitle'));
});

longTest('picture and sound are stored side by side while the next cue is minutes away', async () => {
  await writeFile(path('far.srt'), `${srt([CUES[0]])}2\n00:03:00,000 --> 00:03:01,000\nfar\n`);
  const sound = [
    [0, 10.3],
    [13.3, 190],
  ];
  const long = await makeRecording(path('long.mkv'), {
    seconds: 190,
    sound,
    frameRate: 5,
    keyframeInterval: 5,
    sampleRate: 8000,
  });
  await ffmpeg(['-i', long.path, '-i', path('far.srt'), '-c', 'copy', path('far.mkv')]);
  const { output } = await cut('copy', path('far.mkv'), 'mkv');
  const { packets } = await ffprobe(output, ['-show_entries', 'packet=codec_type,pts_time']);
  const times = packets.filter((packet) => packet.codec_type !== 'subtitle').map((packet) => Number(packet.pts_time));
  expect(times.at(-1)).toBeGreaterThan(180);
  expect(Math.max(...times.map((seconds, index) => (times[index - 1] ?? 0) - seconds))).toBeLessThan(4);
});
