import { expect, test } from 'vitest';
import { hushcut } from '../../../test/support/cli.js';
import manifest from '../package.json' with { type: 'json' };

test.each(['-V', '--version'])('%s prints the version', async (flag) => {
  expect(await hushcut([flag])).toMatchObject({ exitCode: 0, stdout: `hushcut ${manifest.version}`, stderr: '' });
});

test.each([
  [['-h'], /--merge-audio.*detect.*Exit codes/s],
  [['detect', '--help'], /Usage: hushcut detect.*--noise-threshold/s],
])('%j prints help', async (args, text) => {
  expect(await hushcut(args)).toMatchObject({ exitCode: 0, stdout: expect.stringMatching(text), stderr: '' });
});

test.each([
  ['', /no input given/],
  ['a.mp4 b.mp4', /one input at a time.*-o/s],
  ['-i a.mp4 -i b.mp4', /one input at a time/],
  ['a.mp4 --reencod', /unknown option '--reencod'.*--reencode/s],
  ['a.mp4 -n', /--noise-threshold.*missing/],
  ['a.mp4 -n 40', /--noise-threshold.*'40'.*-40dB/],
  ['a.mp4 -d soon', /--duration.*'soon'.*500ms/],
  ['a.mp4 --margin -1', /--margin.*negative/],
  ['a.mp4 -a 1.5', /--audio-stream.*from 0/],
  ['a.mp4 --merge-audio 0,x', /--merge-audio.*'0,x'/],
  ['a.mp4 -a 0 --merge-audio', /--merge-audio.*cannot be used with.*--audio-stream/],
  ['a.mp4 -q -v', /--quiet.*cannot be used with.*--verbose/],
  ['a.pcm --raw --channels 2', /--sample-rate.*go together/],
  ['a.mp4 --sample-rate 48000', /--raw.*go together/],
  ['a.mp4 -- -crf 20', /need -o FILE/],
  ['detect a.mp4 -- -crf 20', /detect encodes nothing/],
  ['-n -40 detect a.mp4', /put --noise-threshold after "detect"/],
])('"hushcut %s" is wrong usage', async (line, message) => {
  const { exitCode, stdout, stderr } = await hushcut(line.split(' ').filter(Boolean));
  expect(stderr).toMatch(/^hushcut: /);
  expect(stderr).toMatch(message);
  expect({ exitCode, stdout }).toEqual({ exitCode: 2, stdout: '' });
});

test('raw media is not written to a terminal, and an example is shown', async () => {
  const { exitCode, stdout, stderr } = await hushcut(['a.mp4'], { terminal: ['stdout'] });
  expect(stderr).toMatch(/terminal.*\| ffmpeg -f nut.*-f writes/s);
  expect({ exitCode, stdout }).toEqual({ exitCode: 2, stdout: '' });
});

test('a recording is not awaited from a terminal', async () => {
  const { exitCode, stderr } = await hushcut(['detect', '-'], { terminal: ['stdin'] });
  expect(stderr).toMatch(/stdin, which is a terminal/);
  expect(exitCode).toBe(2);
});
