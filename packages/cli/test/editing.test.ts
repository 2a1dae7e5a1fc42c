import { existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { hushcut } from '../../../test/support/cli.js';
import { ffprobe, scratchFolder } from '../../../test/support/ffmpeg.js';
import { makeRecording } from '../../../test/support/recording.js';

const path = scratchFolder();
const run = (line, options = {}) => hushcut(line.split(' '), { cwd: path(), ...options });
const read = (name) => readFileSync(path(name), 'utf8');
const edgesOf = (json) => JSON.parse(json).keep.flatMap(({ start, end }) => [start, end]);
const near = (values) => values.map((value) => expect.closeTo(value, 1));

const sound = [
  [1, 2],
  [3.5, 3.53],
  [5, 7],
];
await Promise.all([
  makeRecording(path('talk.wav'), { sound, video: [], floorDb: -70 }),
  makeRecording(path('noisy.wav'), { video: [], floorDb: -43 }),
  makeRecording(path('mute.mkv'), { audio: [] }),
]);
writeFileSync(path('two.csv'), 'start;end\r\n5;6,5\r\n1;2\r\n');
writeFileSync(path('all.csv'), '0,8\n');
writeFileSync(path('bad.csv'), '0,1\n2,soon\n');
writeFileSync(path('talk.srt'), '1\n00:00:03,000 --> 00:00:04,000\nGone\n\n2\n00:00:05,500 --> 00:00:06,000\nKept\n');

test('a saved list cuts a video with no sound, and its stats and plot come with it', async () => {
  const saved = await run('detect talk.wav --min-sound 0.1 --margin 0 -o cuts.json --stats --plot level.svg');
  expect(saved.stderr).toMatch(/^3 cuts.*Wrote cuts\.json and level\.svg$/m);
  expect(saved.stdout).toMatch(/Time: +5\.0 s saved \(6[23]%\)\nCuts: +3\nNoise floor: +-(69|70|71)(\.\d)? dB/);
  expect(edgesOf(read('cuts.json'))).toEqual(near([1, 2, 5, 7]));
  expect(read('level.svg')).toMatch(/^<svg.*<title>talk\.wav<.*id="highDb"[^>]{5000}/s);

  const applied = await run('mute.mkv --cuts cuts.json -o short.mkv');
  expect(applied.exitCode, applied.stderr).toBe(0);
  expect(Math.abs((await ffprobe(path('short.mkv'))).format.duration - 3)).toBeLessThan(0.15);
});

test('--count-from chooses what the in-points of a timeline count from', async () => {
  await makeRecording(path('camera.mov'), { outputArgs: ['-timecode', '01:00:00:00'] });
  const line = 'detect camera.mov --cuts two.csv --format edl';
  expect((await run(line)).stdout).toMatch(/^001 .* C +01:00:01:00/m);
  expect((await run(`${line} --count-from zero`)).stdout).toMatch(/^001 .* C +00:00:01:00/m);
});

test('--keep-pause shortens the cuts between sounds, from stdin too, and --split marks what is left of them', async () => {
  const flags = '--min-sound 0.1 --margin 0 --keep-pause 50%';
  const piped = await run(`detect - ${flags}`, { input: readFileSync(path('talk.wav')) });
  expect(edgesOf(piped.stdout)).toEqual(near([1, 2, 3.5, 7]));
  const { stdout } = await run(`detect talk.wav ${flags} --split --format otio`);
  const clips = JSON.parse(stdout).tracks.children[0].children;
  expect(clips.map(({ source_range }) => source_range.duration.value / 30)).toEqual(near([1, 1, 1.5, 3.5, 1]));
  expect(clips.map(({ markers }) => markers.length)).toEqual([1, 0, 1, 0, 1]);
});

test('-n auto reports its threshold, and stats keep out of a list on stdout', async () => {
  const { stdout, stderr } = await run('detect noisy.wav -n auto --stats');
  expect(JSON.parse(stdout).keep).toHaveLength(3);
  expect(Number(/at a threshold of (\S+) dB/.exec(stderr)[1])).toBeGreaterThan(-43);
  expect(stderr).toMatch(/^Cuts: +4$/m);
  expect((await run('detect noisy.wav')).stderr).toMatch(/no silence found.*--voice/s);
});

test.each([
  ['--keep -0.5 --keep 0:02-0:03 --cut 6-', [0, 0.5, 1, 3, 5, 6]],
  ['--invert', [0, 1, 2, 5, 6.5, 8]],
])('%s changes the list', async (flags, edges) => {
  expect(edgesOf((await run(`detect talk.wav --cuts two.csv ${flags}`)).stdout)).toEqual(near(edges));
});

test('--silent-speed shortens the pauses', async () => {
  await run('talk.wav --min-sound 0.1 --margin 0 --silent-speed 5x -o fast.wav');
  expect(Number((await ffprobe(path('fast.wav'))).format.duration)).toBeCloseTo(3 + 5 / 5, 1);
});

test('a list is converted for an editor, by --format or by extension', async () => {
  expect((await run('detect mute.mkv --cuts two.csv --format edl')).stdout).toContain('00:00:05:00 00:00:06:15');
  await run('detect mute.mkv --cuts two.csv -o cut.otio');
  expect(JSON.parse(read('cut.otio')).OTIO_SCHEMA).toMatch(/^Timeline/);
});

test('a list that cuts nothing is no failure', async () => {
  const result = await run('talk.wav --cuts all.csv -o whole.wav');
  expect(result).toMatchObject({ exitCode: 0, stderr: expect.stringMatching(/^0 cuts/m) });
});

test('subtitles are retimed to a file or to stdout', async () => {
  const expected = '1\n00:00:01,500 --> 00:00:02,000\nKept\n';
  expect((await run('talk.srt --cuts two.csv -o short.srt')).stderr).toBe('1 of 2 cues kept. Wrote short.srt');
  expect(read('short.srt')).toBe(expected);
  expect((await run('talk.srt --cuts two.csv', { stripFinalNewline: false })).stdout).toBe(expected);
});

test('neither the input nor the cuts file is replaced, and another file only with -y', async () => {
  symlinkSync(path('two.csv'), path('link.wav'));
  const before = read('two.csv');
  for (const line of [
    'detect talk.wav --cuts two.csv -o two.csv -y',
    'talk.wav --cuts two.csv -o link.wav -y',
    'detect talk.wav --format csv -o talk.wav -y',
  ]) {
    expect((await run(line)).stderr).toMatch(/never replaced/);
  }
  expect((await run('detect talk.wav -o two.csv --plot new.svg')).stderr).toMatch(/already exists.*-y/s);
  expect([read('two.csv'), existsSync(path('new.svg'))]).toEqual([before, false]);
  writeFileSync(path('old.csv'), 'old');
  await run('detect talk.wav -o old.csv -y');
  expect(read('old.csv')).toMatch(/^start,end/);
});

test.each([
  ['talk.wav --cuts bad.csv', 1, /bad\.csv, line 2: the end is "soon"/],
  ['detect talk.wav --cut 0-', 1, /the cuts leave nothing/],
  ['talk.wav --cuts two.csv -n auto', 2, /--cuts.*cannot be used with.*--noise-threshold/],
  ['talk.wav --cut two.csv', 2, /not a span.*--cuts/s],
  ['talk.wav --keep 5-2', 2, /does not end after it starts/],
  ['talk.wav --silent-speed 1', 2, /above 1/],
  ['talk.srt', 2, /subtitles.*--cuts/s],
  ['talk.srt --cuts two.csv --silent-speed 2', 2, /--silent-speed does not apply/],
  ['detect talk.wav -o cuts.mp4', 2, /tells no format.*json, csv/s],
  ['detect talk.wav --plot level.png', 2, /\.svg/],
  ['detect - --format fcpxml', 2, /cannot open as stdin/],
])('"hushcut %s" exits with %i and says why', async (line, exitCode, message) => {
  expect(await run(line)).toMatchObject({ exitCode, stderr: expect.stringMatching(message) });
});
