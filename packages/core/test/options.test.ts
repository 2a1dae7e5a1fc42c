import { PassThrough } from 'node:stream';
import { expect, test, vi } from 'vitest';
import { detectSilence, removeSilence } from '../src/index.js';

// Options that pass get as far as the missing file, and start no ffmpeg.
const base = { input: 'no-such-file.mp4', output: 'out.mp4' };
const PASSED = { code: 'INPUT_NOT_FOUND' };

test.each([
  [{ output: undefined }, /no output/],
  [{ input: null }, /no input/],
  [{ output: 5 }, /output must be a path.*not 5/],
  [{ input: {} }, /input must be/],
  [{ overwrite: 'no' }, /overwrite must be true or false/],
  [{ encoderArgs: '-crf 22' }, /encoderArgs must be an array/],
  [{ keep: [[1, 2]] }, /keep must be an array of \{ start, end \}/],
  [{ audioTracks: 1 }, /audioTracks must be/],
  [{ signal: new AbortController() }, /signal must be an AbortSignal/],
  [{ format: 'mkv' }, /does not agree/],
  [{ format: 'constructor', output: new PassThrough() }, /Choose from: nut, mp4/],
  [{ output: new URL('http://127.0.0.1/a.mp4') }, /http: URL/],
])('refuses %o', async (options, message) => {
  const refusal = { code: 'INVALID_OPTION', message: expect.stringMatching(message) };
  await expect(removeSilence({ ...base, ...options })).rejects.toMatchObject(refusal);
});

test.each([
  ['threshold', 'thresholdDb'],
  ['min_silence_ms', 'minSilenceSeconds'],
  ['overwirte', 'overwrite'],
  ['noiseThreshold', 'thresholdDb'],
  ['jobId', undefined],
])('warns of the key %s, and suggests %s', async (key, meant) => {
  const onMessage = vi.fn();
  await expect(removeSilence({ ...base, [key]: 1, onMessage })).rejects.toMatchObject(PASSED);
  const text = `the option '${key}' is unknown, and is ignored.${meant ? ` Did you mean ${meant}?` : ''}`;
  expect(onMessage.mock.calls).toEqual([[{ level: 'warning', text }]]);
});

test('warns through the process when nobody listens, and only of unknown keys', async () => {
  const emitWarning = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  const usual = { ...base, keep: null, signal: null, transform: false, format: undefined, encoderArgs: ['-crf', 22] };
  for (const job of [removeSilence, detectSilence]) await expect(job(usual)).rejects.toMatchObject(PASSED);
  expect(emitWarning).not.toHaveBeenCalled();
  await expect(detectSilence({ ...base, timeout: 1 })).rejects.toMatchObject(PASSED);
  expect(emitWarning).toHaveBeenCalledWith(expect.stringMatching(/timeoutSeconds\?/), 'HushcutWarning');
  emitWarning.mockRestore();
});
