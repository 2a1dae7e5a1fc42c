import { createWriteStream } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { removeSilence } from '@hushcut/core';
import { addToTracks, element, roomFor, withFile } from '@hushcut/ffmpeg/internal';
import { expect, test } from 'vitest';
import * as carried from '../../../test/support/carried.js';
import { ffmpeg, ffprobe, scratchFolder } from '../../../test/support/ffmpeg.js';
import { x265 } from '../../../test/support/hevc.js';
import { makeRecording } from '../../../test/support/recording.js';
import { longTest, matrix } from '../../../test/support/tiers.js';
import { warningsOnRoute } from '../../../test/support/warnings.js';

const { addBoxes, big, box, frame, sideDataOf } = carried;
const path = scratchFolder();
// With margins of 0.1 s, all from 1.1 s to 2.1 s goes.
const sound = [
  [0, 1],
  [2.2, 3],
];
const make = async (name, description) => (await makeRecording(path(name), { seconds: 3, sound, ...description })).path;

async function cut(route, input, name, options = {}) {
  const output = path(name);
  return {
    output,
    warnings: await warningsOnRoute(route, { input, output, ...options }),
    bytes: await readFile(output),
  };
}

const sphere = await make('sphere.mp4');
const UNKNOWN = box('wxyz', 'what nobody listed');
await addBoxes(sphere, carried.SAMPLE_ENTRY, carried.SPHERE, carried.STEREO, carried.LIGHT);
const { header: SIDE_DATA } = await sideDataOf(sphere);
const MASTERING = 'Mastering display metadata';
const LEVELS = 'Content light level metadata';

test.each(
  matrix([
    ['copy', 'mkv'],
    ['encode', 'webm'],
    ['decoded', 'mkv'],
  ]),
)('360°, stereo and HDR side data go by the %s route to .%s, and back to MP4', async (route, extension) => {
  expect(Object.keys(SIDE_DATA)).toEqual(expect.arrayContaining(['Spherical Mapping', 'Stereo 3D', MASTERING, LEVELS]));
  const there = await cut(route, sphere, `sphere-${route}.${extension}`, { minSilenceSeconds: 9 });
  const back = await cut(route, there.output, `sphere-${route}.mp4`);
  for (const { output, warnings } of [there, back]) {
    expect((await sideDataOf(output)).header).toMatchObject(SIDE_DATA);
    expect((await ffprobe(output)).streams[0].tags?.title).toBeUndefined();
    expect(warnings).toEqual([]);
  }
});

test('a box of an unknown kind stays in an MP4, and is named where it cannot', async () => {
  const input = await make('unknown.mp4');
  await addBoxes(input, carried.SAMPLE_ENTRY, UNKNOWN, carried.SPHERE, carried.LIGHT);
  expect((await cut('copy', input, 'unknown-cut.mp4')).bytes.includes(UNKNOWN)).toBe(true);
  const { bytes, warnings } = await cut('copy', input, 'unknown.ts');
  expect(warnings).toEqual([expect.stringContaining("the picture's box wxyz, Spherical Mapping:")]);
  // The light levels go into the stream instead.
  expect(bytes.includes(Buffer.from('06900403e80190', 'hex'))).toBe(true);
});

longTest("a filter that maps the tones takes HDR's light with it", async () => {
  const { output } = await cut('encode', sphere, 'mapped.mp4', { encoderArgs: ['-vf', 'colorlevels,format=yuv420p'] });
  expect(Object.keys((await sideDataOf(output)).header).sort()).toEqual(['Spherical Mapping', 'Stereo 3D']);
});

test.each(matrix(['copy', 'encode']))(
  "HDR10's light in the stream is on every keyframe of the %s route",
  async (route) => {
    const light =
      'master-display=G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,50):max-cll=1000,400';
    const videoArgs = [...x265(light), '-color_trc', 'smpte2084', '-tag:v', 'hvc1'];
    const input = await make(`hdr-${route}.mp4`, { width: 128, height: 72, videoArgs });
    const { keyframes } = await sideDataOf((await cut(route, input, `hdr-${route}-cut.mov`)).output);
    expect(keyframes.length).toBeGreaterThan(route === 'copy' ? 2 : 0);
    for (const data of keyframes)
      expect(data).toMatchObject({ [MASTERING]: SIDE_DATA[MASTERING], [LEVELS]: SIDE_DATA[LEVELS] });
  },
);

test.each(matrix(['webm', 'mp4']))('HDR10+ that is encoded for .%s is either kept or named', async (extension) => {
  const picture = ['-f', 'lavfi', '-i', 'testsrc2=s=128x72:r=5:d=3', '-pix_fmt', 'yuv420p10le'];
  const { stdout } = await ffmpeg([...picture, ...x265('bframes=0:transfer=smpte2084'), '-f', 'hevc', '-']);
  // One window with no percentiles and no curve, in an SEI unit before each slice.
  const sei = Buffer.from('0000014e010416b5003c000104016aaaaaa95554aaaa55552aaa82aa0080', 'hex').toString('latin1');
  const units = stdout.toString('latin1').split('\0\0\x01').slice(1);
  const marked = units.map((unit) => `${unit.charCodeAt(0) < 64 ? sei : ''}\0\0\x01${unit}`);
  const [bare, input] = [path(`plus-${extension}.hevc`), path(`plus-${extension}.mp4`)];
  await writeFile(bare, marked.join(''), 'latin1');
  await ffmpeg(['-r', 5, '-i', bare, '-i', sphere, '-map', 0, '-map', '1:a', '-c', 'copy', input]);
  const hasIt = async (file) => JSON.stringify(await sideDataOf(file)).includes('HDR10+');
  const { output, warnings } = await cut('encode', input, `plus-cut.${extension}`);
  expect(warnings.join().includes('HDR10+')).toBe((await hasIt(input)) && !(await hasIt(output)));
});

async function warningsOfPlainCut(options) {
  const messages = [];
  await removeSilence({ ...options, onMessage: (message) => messages.push(message) });
  return messages.filter(({ level, text }) => level === 'warning' && !text.includes('bundled ffmpeg'));
}
const encoderOptions = async (encoder) => `${(await ffmpeg(['-h', `encoder=${encoder}`])).stdout}`;

test.each([
  ['copy', 'libx264', 'the default'],
  ['encode', 'libx264', 'the default'],
  ['decoded', 'libx264', 'the default'],
  ['decoded', 'mpeg2video', 'the default'],
  ['encode', 'libx264', 'mpeg2video'],
  ['encode', 'libx264', 'libx265'],
])(
  'captions that are sent across a cut come out whole on the %s route, from %s to %s',
  async (route, from, encoder) => {
    const to = encoder === 'the default' ? undefined : encoder;
    if (!(await encoderOptions(from)).includes('a53cc')) return;
    const cues = [
      [20, 'BEFORE'],
      [38, 'BEGUN BEFORE THE CUT'],
      [45, 'UNSEEN'],
      [55, 'SHOWN IN IT'],
      [70, 'ENDED AFTER THE CUT'],
      [85, 'END'],
    ];
    await carried.makeCaptioned(path('captions.h264'), 3, cues);
    const name = `captions-${route}-${from}-${to}`;
    const input = path(`${name}.mp4`);
    const tracks = ['-map', 0, '-map', '1:a', '-c:v', from, '-g', 25, '-bf', 2];
    await ffmpeg(['-r', 30, '-i', path('captions.h264'), '-i', sphere, ...tracks, input]);
    const output = path(`${name}-cut.mp4`);
    // MPEG-2 must find its route by itself.
    const run = from === 'mpeg2video' ? warningsOfPlainCut : (options) => warningsOnRoute(route, options);
    const warnings = await run({ input, output, encoderArgs: to && ['-c:v', to] });
    if (to && !(await encoderOptions(to)).includes('a53cc'))
      return expect(warnings).toEqual([expect.stringContaining('Closed Captions')]);
    const all = await carried.captionsOf(input);
    expect(all).toEqual(expect.arrayContaining(cues.slice(0, -1).map(([, text]) => text)));
    expect(await carried.captionsOf(output)).toEqual(all.filter((text) => text !== 'UNSEEN'));
    expect(warnings).toEqual([]);
    if (route === 'encode' && !to)
      expect((await cut(route, input, 'captions.webm')).warnings).toEqual([expect.stringContaining('Closed Captions')]);
  },
);

const FRAMES = [
  frame('TIT2', '\0Episode'),
  frame('COMM', '\0deu\0Summary'),
  frame('USLT', '\0eng\0Show notes'),
  frame('GEOB', '\0text/plain\0a.txt\0\0an attached file'),
];
const inChapter = (number) =>
  Buffer.concat([frame('TIT2', `\0Part ${number}`), frame('WXXX', `\0\0https://example.org/${number}`)]);
const podcast = await make('podcast.mp3', { video: [], outputArgs: ['-id3v2_version', 0] });
await carried.addId3(
  podcast,
  ...FRAMES,
  frame('TLEN', '\x003000'),
  frame('CHAP', 'a\0', big(0, 2500, -1, -1), inChapter(1)),
  frame('CHAP', 'b\0', big(2500, 3000, -1, -1), inChapter(2)),
);
const chaptersOf = async (file) =>
  (await ffprobe(file)).chapters.map(({ tags, start_time }) => [tags.title, +Number(start_time).toFixed(1)]);

test.each(matrix(['mp3', 'aiff']))(
  'every ID3 frame reaches .%s as it is, and chapters keep their links',
  async (extension) => {
    const { output, bytes, warnings } = await cut('audio', podcast, `podcast-cut.${extension}`);
    for (const kept of [...FRAMES.slice(1), inChapter(1), inChapter(2)]) expect(bytes.includes(kept)).toBe(true);
    expect(bytes.toString('latin1').match(/TXXX|TLEN/g)).toBeNull();
    expect(await chaptersOf(output)).toEqual([
      ['Part 1', 0],
      ['Part 2', 1.5],
    ]);
    expect(warnings).toEqual([]);
  },
);

test("the user's tags replace and remove the source's frames", async () => {
  const encoderArgs = ['-metadata', 'title=Mine', '-metadata', 'lyrics='];
  const { bytes } = await cut('audio', podcast, 'mine.mp3', { encoderArgs });
  expect(bytes.toString('latin1').match(/Episode|Mine|Show notes|Summary/g)).toEqual(['Mine', 'Summary']);
});

longTest("each part of a join keeps its chapters' links", async () => {
  await removeSilence({ input: { join: [podcast, podcast] }, output: path('joined.mp3') });
  expect((await readFile(path('joined.mp3'), 'latin1')).match(/(?<=example.org\/)\d/g)).toEqual(['1', '2', '1', '2']);
});

longTest('a stream names the frames that it cannot get', async () => {
  const options = { input: podcast, output: createWriteStream(path('piped.mp3')), format: 'mp3' };
  expect(await warningsOnRoute('audio', options)).toEqual([
    expect.stringContaining('GEOB'),
    expect.stringContaining('WXXX'),
  ]);
});

test('iTunes tags stay as they are, and cross to ID3', async () => {
  const text = (value) => box('data', big(1, 0), value);
  const items = [
    box('©nrt', text('The Reader')),
    box('©pub', text('The House')),
    box('©ART', text('One'), text('Two')),
    box('----', box('mean', big(0), 'org.example'), box('name', big(0), 'SERIES'), text('The Saga')),
  ];
  const book = await make('book.m4b', { video: [] });
  await addBoxes(book, carried.ITEMS, ...items);
  const { bytes } = await cut('audio', book, 'book-cut.m4b');
  for (const item of items) expect(bytes.includes(item)).toBe(true);
  const { format } = await ffprobe((await cut('audio', book, 'book.mp3')).output);
  expect(format.tags).toMatchObject({
    narrator: 'The Reader',
    publisher: 'The House',
    artist: 'One;Two',
    SERIES: 'The Saga',
  });
});

test('the tracks of an MP4 keep their names', async () => {
  const outputArgs = ['-metadata:s:a:0', 'title=Microphone', '-metadata:s:a:1', 'title=Desktop'];
  const { output } = await cut(
    'audio',
    await make('named.mp4', { video: [], audio: [{}, {}], outputArgs }),
    'named.mka',
  );
  expect((await ffprobe(output)).streams.map(({ tags }) => tags.title)).toEqual(['Microphone', 'Desktop']);
});

test.each(matrix(['wav', 'mka', 'mp3', 'm4a']))(
  "a WAV's markers reach .%s, and those in a pause move to the cut",
  async (extension) => {
    const input = await make(`marked-${extension}.wav`, { video: [], sampleRate: 8000 });
    const markers = [
      ['Intro', 0],
      ['Region', 4000, 16_000],
      ['Hush', 11_000],
      ['Still hush', 14_000],
      ['Answer', 20_000],
    ];
    const log = carried.chunk('iXML', '<BWFXML/>');
    await carried.addMarkers(input, markers, log);
    const { output, bytes, warnings } = await cut('audio', input, `marked.${extension}`);
    expect(await chaptersOf(output)).toEqual([0, 0.5, 1.1, 1.1, 1.5].map((seconds, at) => [markers[at][0], seconds]));
    if (extension !== 'wav') return expect(warnings).toEqual([expect.stringContaining('iXML')]);
    expect(bytes.readUInt32LE(bytes.indexOf('ltxt') + 12) / 8000).toBeCloseTo(1, 1);
    expect([bytes.includes(log), bytes.readUInt32LE(4), warnings]).toEqual([true, bytes.length - 8, []]);
  },
);

const tagged = (name, ...pairs) => make(name, { video: [], outputArgs: pairs.flat() });
const tagsOf = async (file) => {
  const { format, streams } = await ffprobe(file);
  return { ...streams[0].tags, ...format.tags };
};
const TRACK = ['-metadata:s:a', 'language=deu', '-metadata:s:a', 'title=Microphone'];

test.each(matrix(['mp3', 'flac', 'wav', 'opus']))(
  "a track's language and title become the tags of an .%s, unless the file has its own",
  async (extension) => {
    const plain = await cut('audio', await tagged(`track-${extension}.mka`, TRACK), `track.${extension}`);
    expect(await tagsOf(plain.output)).toMatchObject({ language: 'deu', title: 'Microphone' });
    expect(plain.warnings).toEqual([]);
    const titled = await tagged(`titled-${extension}.mka`, TRACK, ['-metadata', 'title=Album']);
    const { output, warnings } = await cut('audio', titled, `titled.${extension}`);
    expect(await tagsOf(output)).toMatchObject({ language: 'deu', title: 'Album' });
    expect(warnings).toEqual([expect.stringContaining('the tag title of stream 0')]);
  },
);

test.each(['flac', 'opus', 'ogg'])(
  'repeated Vorbis comments stay apart in .%s, and a semicolon divides none',
  async (to) => {
    const input = await tagged(`repeated-${to}.flac`);
    // The lyrics fill more than a page of Ogg, and more than is read at first.
    const comments = { lyrics: ['la'.repeat(99_000)], artist: ['Ann', 'Bo'], title: ['a;b'] };
    await carried.repeatComments(input, { ...comments, COMMENT: ['One'], DESCRIPTION: ['Two'] });
    const once = await cut('audio', input, `repeated.${to}`);
    const twice = await cut('audio', once.output, `repeated-again.${to}`);
    for (const { output, bytes, warnings } of [once, twice]) {
      const found = bytes.toString('latin1').match(/(?<=\0\0\0)(artist=(Ann|Bo)|title=a;b|DESCRIPTION=(One|Two))/gi);
      expect(found.map((each) => each.split('=')[1]).sort()).toEqual(['Ann', 'Bo', 'One', 'Two', 'a;b']);
      expect(Object.values(await tagsOf(output))).toEqual(expect.arrayContaining(['Ann;Bo', 'One;Two']));
      expect(warnings).toEqual([]);
    }
    const { output, warnings } = await cut('audio', once.output, `repeated-${to}.mp3`);
    expect(Object.values(await tagsOf(output))).toEqual(expect.arrayContaining(['Ann;Bo', 'One;Two']));
    expect(warnings).toEqual(['merged the values of the tags artist, comment into one.']);
  },
);

test('timed ID3 frames follow the cuts, and what lies in a pause moves to the cut', async () => {
  const input = await make('timed.mp3', { video: [], sampleRate: 48_000, outputArgs: ['-id3v2_version', 0] });
  const wide = (text) => Buffer.from(`\ufeff${text}\0`, 'utf16le');
  const lyrics = ['\x01eng\x02\x01', wide(''), wide('la'), big(500), wide('hush'), big(1600), wide('lo'), big(2500)];
  // The events count MPEG frames, of 24 ms.
  await carried.addId3(input, frame('SYLT', ...lyrics), frame('ETCO', '\x01\x02', big(25), '\xff\x03', big(100)));
  const { bytes, warnings } = await cut('audio', input, 'timed-cut.mp3');
  const after = (label) => bytes.readUInt32BE(bytes.indexOf(label) + label.length);
  const events = bytes.subarray(bytes.indexOf('ETCO') + 10);
  const times = [...['la', 'hush', 'lo'].map(wide).map(after), events.readUInt32BE(2), events.readUInt32BE(8)];
  expect(times.map((ms) => Math.round(ms / 100))).toEqual([5, 11, 15, 6, 14]);
  expect([events[0], warnings]).toEqual([2, []]);
  expect((await cut('audio', input, 'timed.flac')).warnings).toEqual([expect.stringContaining('SYLT, ETCO')]);
});

test("an AIFF's markers follow the cuts under their ids, and become chapters elsewhere", async () => {
  const input = await make('marked.aiff', { video: [], sampleRate: 8000 });
  const markers = [
    [7, 'Intro', 4000],
    [3, 'Hush', 13_000],
    [9, 'Answer', 20_000],
  ];
  await carried.addAiffMarkers(input, markers);
  const { bytes, warnings } = await cut('audio', input, 'marked-cut.aiff');
  const found = markers.map(([, name]) => bytes.subarray(bytes.indexOf(name) - 7));
  expect(found.map((entry) => entry.readUInt16BE(0))).toEqual([7, 3, 9]);
  expect(found.map((entry) => Math.round(entry.readUInt32BE(2) / 800))).toEqual([5, 11, 15]);
  expect([bytes.includes('CHAP'), bytes.readUInt32BE(4), warnings]).toEqual([false, bytes.length - 8, []]);
  const { output } = await cut('audio', input, 'from-aiff.mka');
  expect(await chaptersOf(output)).toEqual([0.5, 1.1, 1.5].map((seconds, at) => [markers[at][1], seconds]));
});

test("an MP3's APEv2 text is kept, and the rest is named", async () => {
  const input = await tagged('ape.mp3', ['-metadata', 'title=Song']);
  await carried.addApe(input, ['Mood', 'calm'], ['Title', 'Other'], ['Notes', '\xff\0', 2]);
  const { output, warnings } = await cut('audio', input, 'ape-cut.mp3');
  expect(await tagsOf(output)).toMatchObject({ title: 'Song', Mood: 'calm' });
  expect(warnings).toEqual([expect.stringContaining('Title (APEv2), Notes')]);
});

test('user data and a crop stay in an MP4 that is encoded, and are named where they cannot', async () => {
  const input = await make('cropped.mp4');
  const crop = box('clap', big(16, 1, 16, 1, 0, 1, 0, 1));
  await addBoxes(input, carried.SAMPLE_ENTRY, crop);
  await addBoxes(input, ['moov', 'udta'], UNKNOWN);
  const { bytes, warnings } = await cut('encode', input, 'cropped-cut.mp4');
  expect([bytes.includes(crop), bytes.includes(UNKNOWN), warnings]).toEqual([true, true, []]);
  const scaled = await cut('encode', input, 'scaled.mp4', { encoderArgs: ['-vf', 'scale=32:32'] });
  expect([scaled.bytes.includes('clap'), scaled.warnings]).toEqual([false, [expect.stringContaining('Cropping')]]);
  expect((await cut('copy', input, 'cropped.ts')).warnings.join()).toMatch(/wxyz.*Cropping/);
});

test("Matroska's crop and mesh projection stay, and cross to MP4 and back", async () => {
  const elements = [
    [['e0', '54aa'], Buffer.of(4)],
    [['e0', '54cc'], Buffer.of(2)],
    [['e0', '7670', '7671'], Buffer.of(3)],
    [['e0', '7670', '7672'], Buffer.from('the mesh')],
    [['e0', '7670', '7673'], Buffer.from('41f00000', 'hex')],
  ];
  const input = await make('mesh.mkv', {
    width: 64,
    height: 32,
    outputArgs: ['-metadata:s:v', `title=${roomFor(elements)}`],
  });
  expect(await withFile(input, 'r+', (file) => addToTracks(file, [elements]))).toBe(true);
  const mp4 = await cut('copy', input, 'mesh.mp4');
  const boxes = [
    box('clap', big(62, 1, 28, 1, 2, 2, -4, 2)),
    box('prhd', big(0, 30 << 16, 0, 0)),
    box('mshp', 'the mesh'),
  ];
  expect([boxes.filter((each) => !mp4.bytes.includes(each)), mp4.warnings]).toEqual([[], []]);
  const kept = [
    element('54aa', big(4)),
    element('54cc', big(2)),
    element('54dd', big(0)),
    element('7672', Buffer.from('the mesh')),
  ];
  for (const { bytes, warnings } of [
    await cut('encode', input, 'mesh-cut.mkv'),
    await cut('copy', mp4.output, 'mesh-back.mkv'),
  ])
    expect([kept.filter((each) => !bytes.includes(each)), warnings]).toEqual([[], []]);
});

test("MPEG-2's captions are kept from a transport stream", async () => {
  const input = path('captioned.ts');
  await ffmpeg(['-i', sphere, '-c:v', 'mpeg2video', '-f', 'mpeg2video', path('bare.m2v')]);
  // Before each picture's first slice.
  const userData = '\0\0\x01\xb2GA94\x03\x41\xff\xfc\x94\x20\xff';
  const bare = await readFile(path('bare.m2v'), 'latin1');
  await writeFile(path('bare.m2v'), bare.replaceAll('\0\0\x01\x01', `${userData}$&`), 'latin1');
  await ffmpeg([
    '-fflags',
    'genpts',
    '-i',
    path('bare.m2v'),
    '-i',
    sphere,
    '-map',
    0,
    '-map',
    '1:a',
    '-c',
    'copy',
    input,
  ]);
  const output = path('captioned.mp4');
  expect(await warningsOfPlainCut({ input, output })).toEqual([]);
  expect(JSON.stringify(await sideDataOf(output))).toContain('Closed Captions');
});

test('a mix names the tags that only a later file has', async () => {
  const files = [await tagged('mix-1.flac'), await tagged('mix-2.flac', ['-metadata', 'artist=Bo'])];
  const { warnings } = await cut('audio', { mix: files.map((input) => ({ input })) }, 'mix.flac');
  expect(warnings).toEqual([expect.stringMatching(/the tag artist of .*-2.flac/)]);
});

test("a join takes the tags and the cover that only a later part has, and names the values that the first's replace", async () => {
  const part = (number, ...args) =>
    tagged(`part-${number}.mp3`, ['-metadata', `title=Part ${number}`, '-metadata', `date=202${number}`, ...args]);
  const [first, bare, third] = [await part(1), await part(2, '-metadata', 'artist=Bo'), await part(3)];
  const second = path('covered.mp3');
  const cover = ['-f', 'lavfi', '-i', 'color=s=16x16:d=0.04', '-map', 0, '-map', 1, '-c:a', 'copy', '-c:v', 'png'];
  await ffmpeg(['-i', bare, ...cover, second]);
  const { output, warnings } = await cut('audio', { join: [first, second, third] }, 'parts.mp3');
  expect(await tagsOf(output)).toMatchObject({ title: 'Part 1', date: '2021', artist: 'Bo' });
  expect((await ffprobe(output)).streams.map(({ codec_name }) => codec_name)).toEqual(['mp3', 'png']);
  expect(warnings).toEqual([expect.stringMatching(/^left out the tag title of \S*covered.mp3 and 1 more:/)]);
});

test.each(['tracks', 'files'])(
  '%s that are mixed keep the language that they share, and their titles are named',
  async (way) => {
    const labels = (at, title) => [`-metadata:s:a:${at}`, `title=${title}`, `-metadata:s:a:${at}`, 'language=deu'];
    const input =
      way === 'tracks'
        ? await make('two.mka', { video: [], audio: [{}, {}], outputArgs: [...labels(0, 'Ann'), ...labels(1, 'Bo')] })
        : {
            mix: [
              { input: await tagged('ann.mka', labels(0, 'Ann')) },
              { input: await tagged('bo.mka', labels(0, 'Bo')) },
            ],
          };
    const { output, warnings } = await cut('audio', input, way === 'tracks' ? 'summed.mp3' : 'summed.mka');
    const { language, title } = await tagsOf(output);
    expect([language, title]).toEqual(['deu', undefined]);
    expect(warnings).toEqual(['left out the tags title "Ann", title "Bo" of tracks that are mixed into one.']);
  },
);
