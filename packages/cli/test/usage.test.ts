import { expect, test } from 'vitest';
import { hushcut } from '../../../test/support/cli.js';
import manifest from '../package.json' with { type: 'json' };

test.each(['-V', '--version'])('%s prints the version', async (flag) => {
  expect(await hushcut([flag])).toMatchObject({ exitCode: 0, stdout: `hushcut ${manifest.version}`, stderr: '' });
});

test.each([
  [['-h'], /--merge-audio.*detect.*Exit codes/s],
  [['help'], /^Usage: hushcut (.*\n){1,22}All options follow/],
  [['help', 'batch'], /^Usage: hushcut batch/],
  [['detect', '--help'], /Usage: hushcut detect.*--noise-threshold/s],
])('%j prints help', async (args, text) => {
  expect(await hushcut(args)).toMatchObject({ exitCode: 0, stdout: expect.stringMatching(text), stderr: '' });
});

test.each([
  ['', /no input given/],
  ['a.mp4 b.mp4', /one input at a time.*-o/s],
  ['-i a.mp4 -i b.mp4', /one input at a time.*hushcut batch/s],
  ['a.mp4 -o short/', /hushcut batch a.mp4 --out-dir short/],
  ['a.mp4 -o talk.fcpxml', /hushcut detect a.mp4 -o talk.fcpxml/],
  ['detct a.mp4', /Did you mean: hushcut detect/],
  ['a.mp4 --stats', /belongs to hushcut detect/],
  ['a.mp4 --together', /belongs to hushcut detect and hushcut batch/],
  ['a.mp4 --cut-out 0,30', /^(?!.*--output).*Use --cut FROM-TO/s],
  ['a.mp4 --edit=audio:4%', /-n -28dB/],
  ['a.mp4 -e word:um', /--transcript FILE --filler/],
  ['a.mp4 -w:0 nil', /--keep-pause.*--split/],
  ['detect a.mp4 --export premiere', /-o NAME.xml for Premiere/],
  ['a.mp4 -c:v libx265', /after --/],
  ['a.mp4 --reencod', /unknown option '--reencod'.*--reencode/s],
  ['a.mp4 -n', /--noise-threshold.*missing/],
  ['a.mp4 -n 40', /--noise-threshold.*'40'.*-40dB/],
  ['a.mp4 -d soon', /--duration.*'soon'.*500ms/],
  ['a.mp4 --margin -1', /--margin.*negative/],
  ['detect a.mp4 --split', /json lists only what is kept.*fcpxml/s],
  ['a.mp4 -a 1.5', /--audio-stream.*from 0/],
  ['a.mp4 --merge-audio 0,x', /--merge-audio.*'0,x'/],
  ['a.mp4 -a 0 --merge-audio', /--merge-audio.*cannot be used with.*--audio-stream/],
  ['a.mp4 -q -v', /--quiet.*cannot be used with.*--verbose/],
  ['a.pcm --raw --channels 2', /--sample-rate.*go together/],
  ['a.mp4 --sample-rate 48000', /--raw.*go together/],
  ['a.mp4 -- -crf 20', /need -o FILE/],
  ['detect a.mp4 -- -crf 20', /detect takes no encoder options/],
  ['-n -40 detect a.mp4', /put --noise-threshold after "detect"/],
])('"hushcut %s" is wrong usage', async (line, message) => {
  const { exitCode, stdout, stderr } = await hushcut(line.split(' ').filter(Boolean));
  expect(stderr).toMatch(/^hushcut: /);
  expect(stderr).toMatch(message);
  expect({ exitCode, stdout }).toEqual({ exitCode: 2, stdout: '' });
});

test('raw media is not written to a terminal, and an example is shown', async () => {
  const { exitCode, stdout, stderr } = await hushcut(['a.mp4', '-o', '-'], { terminal: ['stdout'] });
  expect(stderr).toMatch(/terminal.*\| ffmpeg -f nut.*-f writes/s);
  expect({ exitCode, stdout }).toEqual({ exitCode: 2, stdout: '' });
});

test('a recording is not awaited from a terminal', async () => {
  const { exitCode, stderr } = await hushcut(['detect', '-'], { terminal: ['stdin'] });
  expect(stderr).toMatch(/stdin, which is a terminal/);
  expect(exitCode).toBe(2);
});
