import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { beforeAll, expect, test } from 'vitest';
import * as carried from '../support/carried.js';
import { ffmpeg, ffprobe, scratchFolder } from '../support/ffmpeg.js';
import { x265 } from '../support/hevc.js';
import { makeRecording } from '../support/recording.js';
import { warningsOnRoute } from '../support/warnings.js';

// Whatever ffprobe or mutagen finds in an input is in its output, or else named in a warning. This file knows no list
// of things to look for, only of those that must change.

const path = scratchFolder();
const SCRIPT = fileURLToPath(new URL('tags.py', import.meta.url));
const mutagen = async (...args) => (await execa(process.env.HUSHCUT_PYTHON ?? 'python3', [SCRIPT, ...args])).stdout;

/** Lengths, who wrote the file and how, and Matroska's second name for its stereo side data. */
const MUST_CHANGE =
  /^(duration|encoder|TSSE|©too|\w+_brands?|minor_version|vendor_id|handler_name|stereo_mode|CPB.*|.*Unregistered.*)$/i;

async function factsOf(file) {
  const [{ format, streams, chapters }, { header, keyframes }, tags] = await Promise.all([
    ffprobe(file),
    carried.sideDataOf(file),
    mutagen('read', file),
  ]);
  const sideData = Object.entries({ ...keyframes[0], ...header });
  return [
    ...[format, ...streams].flatMap(({ tags = {} }) => Object.entries(tags)),
    ...chapters.map((chapter) => ['chapters', chapter.tags.title]),
    ...sideData.map(([name, data]) => [name, `${name} ${JSON.stringify(data)}`]),
    ...JSON.parse(tags)[0],
  ];
}

const SOUNDS = ['mp3', 'm4a', 'wav', 'aiff', 'flac', 'opus', 'ogg'];
const inputs = new Map();

beforeAll(async () => {
  const sound = [
    [0, 1],
    [2.2, 3],
  ];
  await makeRecording(path('in.wav'), { seconds: 3, sound, video: [] });
  for (const extension of SOUNDS.filter((name) => name !== 'wav'))
    await ffmpeg(['-i', path('in.wav'), path(`in.${extension}`)]);
  await carried.makeCaptioned(path('in.h264'), 3, [[20, 'HELLO']]);
  const streams = ['-r', 30, '-i', path('in.h264'), '-i', path('in.wav'), '-g', 15];
  await ffmpeg([...streams, '-metadata:s:a', 'title=Microphone', '-metadata:s:a', 'language=deu', path('in.mp4')]);
  await carried.addBoxes(path('in.mp4'), carried.SAMPLE_ENTRY, carried.SPHERE, carried.STEREO, carried.LIGHT);
  await carried.addBoxes(
    path('in.mp4'),
    carried.SAMPLE_ENTRY,
    carried.box('clap', carried.big(16, 1, 16, 1, 0, 2, 0, 2)),
  );
  const own = ['-metadata', 'place=Here', '-metadata:s:a', 'title=Microphone', '-metadata:s:v', 'lens=Wide'];
  await ffmpeg(['-i', path('in.mp4'), '-c', 'copy', ...own, path('in.mkv')]);
  await ffmpeg([...streams, ...x265(), '-tag:v', 'hvc1', '-s', '128x72', ...own, path('in.mov')]);
  await carried.addBoxes(path('in.mov'), [...carried.SAMPLE_ENTRY.slice(0, -1), 'hvc1'], carried.STEREO, carried.LIGHT);
  await carried.addMarkers(path('in.wav'), [
    ['Intro', 0],
    ['Hush', 72_000],
  ]);
  await carried.addAiffMarkers(path('in.aiff'), [[1, 'Breath', 72_000]]);
  await mutagen('write', ...[...SOUNDS, 'mp4'].map((extension) => path(`in.${extension}`)));
  for (const extension of [...SOUNDS, 'mp4', 'mov', 'mkv'])
    inputs.set(extension, await factsOf(path(`in.${extension}`)));
});

const pairs = (route, froms, tos) => froms.flatMap((from) => tos.map((to) => [from, to, route]));

test('a join has all that only its later part has', async () => {
  await ffmpeg(['-i', path('in.mp3'), '-map_metadata', -1, '-map_chapters', -1, path('bare.mp3')]);
  const output = path('joined.mp3');
  expect(await warningsOnRoute('audio', { input: { join: [path('bare.mp3'), path('in.mp3')] }, output })).toEqual([]);
  const has = await factsOf(output);
  const moved = inputs
    .get('mp3')
    .filter(([name, value]) => !MUST_CHANGE.test(name) && !has.some((fact) => `${fact}` === `${name},${value}`));
  expect(moved.map(([name]) => name.slice(0, 4)).sort()).toEqual(['ETCO', 'SYLT']);
  // 0.5 s into the second part, after a first that is cut to 2 s.
  expect(has.find(([name]) => name.startsWith('SYLT'))[1]).toMatch(/'la', 2[45]\d\d/);
});

test.each([
  ...pairs('audio', ['mp3', 'm4a', 'wav', 'flac'], [...SOUNDS, 'mka', 'aac']),
  ...pairs('audio', ['aiff', 'opus', 'ogg'], ['aiff', 'opus', 'ogg', 'flac', 'mp3']),
  ...pairs('copy', ['mp4', 'mkv'], ['mp4', 'mov', 'mkv']),
  ...pairs('copy', ['mov'], ['mov', 'mkv', 'ts']),
  ...pairs('encode', ['mp4', 'mkv'], ['mp4', 'mkv', 'webm']),
  ...pairs('decoded', ['mp4', 'mkv'], ['mp4', 'mkv']),
])('.%s to .%s on the %s route', async (from, to, route) => {
  const output = path(`${from}-${route}.${to}`);
  const warnings = await warningsOnRoute(route, { input: path(`in.${from}`), output });
  const [had, has] = [
    inputs.get(from).filter(([name, value]) => !MUST_CHANGE.test(name) && value !== 'und'),
    await factsOf(output),
  ];
  expect(had.length).toBeGreaterThan(2);

  // Vorbis comments can hold a tag's several values, whatever format they come from.
  if (/flac|opus|ogg/.test(to)) expect(has).toContainEqual(['artist', 'Bo']);

  // Another format has other names, and may hold several values as one.
  const values = has.flatMap(([, value]) => [value, ...value.split(';')]);
  const isKept = ([name, value]) =>
    from === to ? has.some((fact) => fact[0] === name && fact[1] === value) : values.includes(value);
  const isNamed = ([name]) => name.split(':').some((word) => word.length > 3 && warnings.join().includes(word));
  const lost = had.filter((fact) => !isKept(fact));
  expect(
    lost.filter((fact) => !isNamed(fact)),
    warnings.join('\n'),
  ).toEqual([]);
  if (from === to && route !== 'decoded') expect(lost).toEqual([]);
});
