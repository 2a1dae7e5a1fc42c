import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { flagOf, SETTINGS } from '@hushcut/decide/internal';
import { beforeAll, expect, test } from 'vitest';
import { hushcut } from '../../../test/support/cli.js';
import { scratchFolder } from '../../../test/support/ffmpeg.js';
import { makeRecording } from '../../../test/support/recording.js';

const path = scratchFolder();
const run = (line, options) => hushcut(line.split(' '), { cwd: path(), ...options });
const json = async (line) => JSON.parse((await run(line)).stdout);
const lines = (text) => (text ? text.split('\n').map((line) => JSON.parse(line)) : []);
const seconds = (value) => expect.closeTo(value, 1);
const SAVED = '{ "version": 1, "voice": true, "marginBeforeSeconds": 0, "marginAfterSeconds": 0.5 }';

beforeAll(async () => {
  const sound = [
    [0, 1],
    [3, 4],
  ];
  await makeRecording(path('talk.wav'), { video: [], seconds: 4, sound });
  mkdirSync(path('out'));
  for (const name of ['saved.json', 'saved.wav', 'out/talk.wav']) writeFileSync(path(name), SAVED);
  writeFileSync(path('typo.json'), '{ "version": 1, "treshold": -40 }');
  writeFileSync(path('later.json'), '{ "version": 2 }');
});

test('--json prints the result, and on stderr only JSON lines, even on a terminal', async () => {
  const { stdout, stderr } = await run('talk.wav -o short.wav --json -vv', { terminal: ['stderr'] });
  expect(JSON.parse(stdout)).toMatchObject({ cutCount: 1, outputSeconds: seconds(2.2), route: 'audio' });
  expect(lines(stderr).findLast(({ type }) => type === 'progress')).toMatchObject({ percent: 100 });
  expect(lines(stderr)).toContainEqual(expect.objectContaining({ type: 'message', level: 'debug' }));
});

test.each([
  ['talk.wav', 2, 'INVALID_OPTION', /-o FILE/],
  ['talk.wav -o no.wav --nonsense', 2, 'INVALID_OPTION', /unknown option '--nonsense'/],
  ['nowhere.wav -o no.wav', 1, 'INPUT_NOT_FOUND', /nowhere.wav/],
  ['talk.wav -d 3 -o whole.wav', 3, 'NO_SILENCE', /Wrote whole.wav, uncut/],
  ['detect talk.wav --stats -n 0', 1, 'ALL_SILENT', /silent throughout/],
  ['detect talk.wav --format csv', 2, 'INVALID_OPTION', /-o FILE/],
  ['detect talk.wav --settings typo.json', 2, 'INVALID_OPTION', /typo.json.*'treshold'.*thresholdDb/],
  ['detect talk.wav --settings later.json', 1, 'SETTINGS_TOO_NEW', /Update hushcut/],
  ['detect talk.wav --settings saved.json -yo saved.json', 1, 'OUTPUT_IS_INPUT', /saved.json/],
  ['talk.wav --settings saved.wav -yo saved.wav', 1, 'OUTPUT_IS_INPUT', /saved.wav/],
])('%s --json exits with %i and %s', async (line, exitCode, code, message) => {
  const result = await run(`${line} --json`);
  expect(JSON.parse(result.stdout)).toEqual({ error: { code, message: expect.stringMatching(message) } });
  const told = lines(result.stderr).filter(({ type, text }) => type !== 'progress' && !text.includes('bundled'));
  expect([result.exitCode, told]).toEqual([exitCode, []]);
});

test('every command that cuts reads --settings, under its flags', async () => {
  // The voice detector would not take a tone for speech.
  const flags = '--settings saved.json -n -40 --json';
  const cut = { outputSeconds: seconds(2.5) };
  expect(await json(`talk.wav -o set.wav ${flags}`)).toMatchObject({ ...cut, thresholdDb: -40 });
  expect(await json(`batch talk.wav --out-dir set --hwaccel auto ${flags}`)).toMatchObject([cut]);
  expect(await json(`detect talk.wav --stats --margin 0 ${flags}`)).toMatchObject({ outputSeconds: seconds(2) });
});

test('a batch never replaces its settings', async () => {
  const results = await json('batch talk.wav --settings out/talk.wav --out-dir out -y --json');
  expect([results[0].code, readFileSync(path('out/talk.wav'), 'utf8')]).toEqual(['OUTPUT_IS_INPUT', SAVED]);
});

test('each setting has a flag in the main command, batch and ui', async () => {
  const irregular = /^(threshold|minSilence|margin|audioTracks|cutList|encoderArgs|invert)/;
  const names = Object.keys(SETTINGS).filter((name) => !irregular.test(name));
  const flags = names.map((name) => `--${flagOf(name).replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`);
  for (const line of ['--help', 'batch --help', 'ui --help']) {
    expect((await run(line)).stdout.match(/--[a-z-]+/g)).toEqual(expect.arrayContaining(flags));
  }
});
