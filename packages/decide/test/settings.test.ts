import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { decide, formatSettings, parseSettings } from '../src/index.js';
import { overrule } from '../src/internal.js';

const STORED = readFileSync(new URL('fixtures/settings-1.json', import.meta.url));

test('a settings file of version 1 opens whole, and is written back the same', () => {
  const { version: _, ...stored } = JSON.parse(`${STORED}`);
  const settings = parseSettings(STORED);
  expect(settings).toEqual({ ...stored, cut: [{ start: 60, end: Infinity }] });
  expect(JSON.parse(formatSettings(settings))).toEqual(JSON.parse(`${STORED}`));
});

test('a settings file may be typed by hand, and saved as UTF-16', () => {
  const text = '\uFEFF// mine\r\n{ version: 1, voice: 1, motion: 0, silentSpeed: null, }';
  expect(parseSettings(Buffer.from(text, 'utf16le'))).toEqual({ voice: true, motion: false });
});

test.each([
  [
    '{ "version": 1, "margin": 1, "output": "a.mp4" }',
    /^a.json: .*'margin'. Did you mean marginBeforeSeconds\?\n.*'output'/,
  ],
  ['{ "version": 1, "minSilenceSeconds": "1s" }', /minSilenceSeconds\) must be from 0 to 600 seconds, not '1s'/],
  [
    '{ "version": 1, "cut": [{ "start": 0, "end": 1 }, { "start": 5, "end": 2 }] }',
    /not one with \{ start: 5, end: 2 \}/,
  ],
  ['{ "voice": true }', /no version/],
  ['[1]', /no settings/],
  ['{ "version": 1\n"voice": true }', /line 2: this is not valid JSON/],
])('refuses %s', (text, message) => {
  const refusal = { code: 'INVALID_OPTION', message: expect.stringMatching(message) };
  expect(() => parseSettings(text, 'a.json')).toThrow(expect.objectContaining(refusal));
});

test('a later version is refused as that, whatever keys it has', () => {
  const refusal = { code: 'SETTINGS_TOO_NEW', message: expect.stringMatching(/version 2.*\nUpdate hushcut/) };
  expect(() => parseSettings('{ "version": 2, "denoise": true }')).toThrow(expect.objectContaining(refusal));
});

const LIST = { version: 1, keep: [] };
test.each([
  [{ voiceOnly: true, voiceThreshold: 0.2 }, { thresholdDb: -30 }, {}],
  [{ voice: false, thresholdDb: -30 }, { voiceOnly: true }, {}],
  [{ voiceOnly: true, voiceThreshold: 0.2 }, { voice: true }, { voiceThreshold: 0.2 }],
  [{ motion: false }, { motionThreshold: 9 }, {}],
  [{ motion: true, silentSpeed: 4 }, { cutList: LIST }, { silentSpeed: 4 }],
  [{ cutList: LIST }, { minSilenceSeconds: 1 }, {}],
  [{ reencode: true }, { exactCopy: true }, {}],
])('of %j, %j leaves %j', (saved, given, left) => {
  expect(overrule(saved, given)).toEqual({ ...left, ...given });
});

test('a setting that is null gets its default', () => {
  const levels = new Int16Array(600).fill(-20 * 200).fill(-70 * 200, 200, 400);
  const sound = [{ track: 0, sampleRate: 8000, sampleCount: 48_000, levels }];
  const options = { thresholdDb: -40, marginAfterSeconds: null, silentSpeed: null };
  expect(decide({ durationFlicks: 6 * 705_600_000, sound }, options).cutList.keep).toEqual([
    { start: 0, end: 2.1 },
    { start: 3.9, end: 6 },
  ]);
});
