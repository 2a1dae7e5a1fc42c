import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { decide, measure } from '@hushcut/core';
import { readTranscript } from '@hushcut/words';
import { beforeAll, expect, test } from 'vitest';
import { hushcut } from '../../../test/support/cli.js';
import { ffmpeg, ffprobe, scratchFolder } from '../../../test/support/ffmpeg.js';
import { record } from '../../../test/support/microphones.js';
import { noise } from '../../../test/support/sound.js';

const path = scratchFolder();
const run = (line, options) => hushcut(line.split(' '), { cwd: path(), ...options });
const read = (name) => readFileSync(path(name), 'utf8');
const edgesOf = ({ keep }) => keep.flatMap(({ start, end }) => [start, end]);
const near = (times) => times.map((seconds) => expect.closeTo(seconds, 1));

// The pauses beside "um" are each too short to cut, and long enough together.
const SAID = [
  ['Hello', 0, 1],
  ['um,', 1.4, 1.9],
  ['dear', 2.3, 3],
  ['old', 3.05, 3.6],
  ['world.', 3.65, 4.5],
];
const whisper = (said) => {
  const words = said.map(([word, start, end]) => ({ word: ` ${word}`, start, end, probability: 1 }));
  const text = words.map(({ word }) => word).join('');
  return JSON.stringify({ text, segments: [{ start: 0, end: said.at(-1)[2], text, words }], language: 'en' });
};

beforeAll(async () => {
  const isSaid = (seconds) => SAID.some(([, start, end]) => seconds >= start && seconds < end);
  await record(path('talk.wav'), [[(at) => Number(isSaid(at / 8000)) * noise(at, 1), 0.2]], { seconds: 4.5 });
  const early = ([word, start, end]) => [word, Math.max(0, start - 0.07), end - 0.07];
  writeFileSync(path('talk.json'), whisper(SAID.map(early)));
  writeFileSync(path('talk.txt'), 'Hallo,\num, dear World!');
});

test('--fillers makes one pause of a filler and those beside it, and the captions follow the result', async () => {
  const picture = ['-f', 'lavfi', '-i', 'testsrc=s=64x32:r=50:d=4.5'];
  await ffmpeg([...picture, '-i', path('talk.wav'), '-pix_fmt', 'yuv420p', '-c:a', 'copy', path('talk.mov')]);
  const { stderr, exitCode } = await run('talk.mov --transcript talk.json --fillers --captions out.srt -o out.mp4');
  expect([exitCode, stderr]).toEqual([0, expect.stringMatching(/^1 cut, 1 word: /m)]);
  expect(Number((await ffprobe(path('out.mp4'))).streams[0].duration)).toBeCloseTo(3.4, 1);
  expect(read('out.srt')).toMatch(/^1\n.*\nHello\n\n2\n00:00:01,1\d+ --> 00:00:03,3\d+\ndear old world.\n/);
});

test('--text cuts what was deleted, and corrects the captions', async () => {
  const { stdout, stderr } = await run('detect talk.wav --transcript talk.json --text talk.txt --captions text.txt');
  expect(edgesOf(JSON.parse(stdout))).toEqual(near([0, 3.02, 3.6, 4.5]).with(2, expect.closeTo(3.56, 1)));
  expect(stderr).toContain('1 word');
  expect(read('text.txt').trim()).toBe('Hallo, um, dear World!');
});

test('words go with the editing options, in decide too', async () => {
  const measurements = await measure({ input: path('talk.wav') });
  const { words } = readTranscript(read('talk.json'));
  const transcript = { words: words.with(1, { ...words[1], isCut: true }) };
  const decided = (options) => decide(measurements, { transcript, ...options });
  expect(edgesOf(decided().cutList)).toEqual(near([0, 1.1, 2.2, 4.5]));
  // Without the word, the pause is under a second.
  expect(decided({ minSilenceSeconds: 1 }).outputSeconds).toBeCloseTo(3.92, 1);
  expect(edgesOf(decided({ invert: true }).cutList)).toEqual(near([1.1, 2.2]));
  expect(decided({ keep: [{ start: 1.3, end: 2 }] })).toMatchObject({ cutCount: 0, cutWordCount: 0 });
  const sped = decided({ silentSpeed: 2 }).cutList.keep;
  expect(sped.map(({ speed = 1 }) => speed)).toEqual([1, 2, 2, 1]);
  expect([sped[1].end < 1.4, sped[2].start > 1.9]).toEqual([true, true]);
  expect(() => decided({ transcript: { words: words.toReversed() } })).toThrow('word 2 of the transcript');
});

test.each([
  ['talk.wav talk.wav --join', [0, 1.1, 2.2, 9]],
  ['talk.wav other.wav --mix', [0, 1.1, 2.2, 4.5]],
  ['talk.wav --cuts list.json', [0, 1.33, 1.91, 4]],
])('detect %s cuts words', async (inputs, edges) => {
  copyFileSync(path('talk.wav'), path('other.wav'));
  writeFileSync(path('list.json'), JSON.stringify({ version: 1, keep: [{ start: 0, end: 4 }] }));
  const { stdout } = await run(`detect ${inputs} --transcript talk.json --fillers`);
  expect(edgesOf(JSON.parse(stdout))).toEqual(near(edges));
});

test.each([
  ['faint.wav faint.wav --join', [0, 1.1, 1.9, 3.1, 3.9, 5.1]],
  ['faint.wav fainter.wav --mix', [0, 1.1, 1.9, 3.1]],
  ['faint.wav -n -30dB', [0, 1.1, 1.9, 3.1]],
])('detect %s keeps a faint cue', async (inputs, edges) => {
  const amplitudes = [0.2, 0, 0.002, 0];
  await record(path('faint.wav'), [[(at) => amplitudes[Math.floor(at / 8000)] * noise(at, 1), 1]], { seconds: 4 });
  copyFileSync(path('faint.wav'), path('fainter.wav'));
  writeFileSync(path('faint.srt'), '1\n00:00:02,000 --> 00:00:03,000\nWhy?\n');
  const { stdout } = await run(`detect ${inputs} --transcript faint.srt`);
  expect(edgesOf(JSON.parse(stdout))).toEqual(near(edges));
});

test('a transcript of another recording gets a warning', async () => {
  writeFileSync(path('other.json'), whisper([['Goodbye', 60, 61]]));
  const { stderr } = await run('detect talk.wav --transcript other.json -d 0.3');
  expect(stderr).toContain('does not seem to fit talk.wav: it has words at 60.0 s');
});

test.each([
  ['talk.wav --text talk.txt -o no.wav', /--text needs.*--transcript/s],
  ['- --fillers -o no.wav', /words are transcribed in a first pass/],
  ['talk.wav --fillers --model smal -o no.wav', /there is no model smal/],
  ['transcribe talk.wav -o no.wav', /\.json, \.srt, \.vtt or \.txt/],
  ['talk.wav --transcript talk.json --captions no.doc -o no.wav', /\.srt, \.vtt or \.txt/],
  ['talk.wav --transcript talk.json --text talk.txt --captions talk.txt -yo no.wav', /talk.txt is the input/],
  ['detect talk.wav --transcript talk.json -yo talk.json', /talk.json is the input/],
  ['- --transcript talk.json --fillers -o no.wav', /words are placed in a first pass/],
  ['batch talk.wav --transcript talk.json --out-dir no', /--transcript talk.json names one file/],
])('%s is refused', async (line, message) => {
  const { stderr } = await run(line, { input: readFileSync(path('talk.wav')) });
  expect([stderr, existsSync(path('no.wav'))]).toEqual([expect.stringMatching(message), false]);
});

test('a batch takes each transcript from beside its recording, and names one that has none', async () => {
  mkdirSync(path('many'));
  for (const name of ['a.wav', 'b.wav', 'a.json']) copyFileSync(path(`talk${name.slice(1)}`), path(`many/${name}`));
  const batch = async () =>
    JSON.parse((await run('batch many --transcript json --fillers --captions vtt --out-dir short --json')).stdout);
  expect(await batch()).toMatchObject([
    { status: 'done', cutWordCount: 1 },
    { status: 'failed', message: expect.stringContaining('b.wav has no transcript beside it') },
  ]);
  expect(read('short/a.vtt')).toMatch(/^WEBVTT.*Hello\n[^a-z]*dear/s);
  expect((await batch())[0].status).toBe('skipped');
});

test("a batch's captions never replace its cut list", async () => {
  mkdirSync(path('listed'));
  writeFileSync(path('listed/talk.txt'), '0\t3\tkeep\n');
  const { stdout } = await run('batch talk.wav --cuts listed/talk.txt --captions txt --out-dir listed -y --json');
  expect(JSON.parse(stdout)).toMatchObject([{ status: 'failed', code: 'OUTPUT_IS_INPUT' }]);
  expect(read('listed/talk.txt')).toBe('0\t3\tkeep\n');
});

test('files that are cut together lose the words of the first one’s transcript', async () => {
  copyFileSync(path('talk.wav'), path('guest.wav'));
  const { stdout } = await run('batch talk.wav guest.wav --together --fillers --captions srt --out-dir both --json');
  const cut = { status: 'done', cutWordCount: 1, outputSeconds: expect.closeTo(3.4, 1) };
  expect(JSON.parse(stdout)).toMatchObject([cut, cut]);
  expect(read('both/talk.srt')).toMatch(/Hello\n\n2\n00:00:01,1\d+ --> .*\ndear old world/);
});
