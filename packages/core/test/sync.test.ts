import { expect, test } from 'vitest';
import { scratchFolder } from '../../../test/support/ffmpeg.js';
import { inspect } from '../../../test/support/inspect.js';
import { alternating, makeRecording } from '../../../test/support/recording.js';
import { expectExactSound, expectRightCut } from '../../../test/support/right-cut.js';
import { ROUTES, removeOnRoute } from '../../../test/support/routes.js';

const path = scratchFolder();
const options = {
  minSilenceSeconds: 0.1,
  marginBeforeSeconds: 0.02,
  marginAfterSeconds: 0.02,
  exactCopy: true,
  encoderArgs: ['-c:a', 'pcm_s16le'],
};

const recording = await makeRecording(path('choppy.mov'), {
  ...alternating({ pauses: 1000, soundSeconds: [0.05, 0.15], pauseSeconds: [0.14, 0.2] }),
  frameRate: '30000/1001',
  // A frame is 533.87 samples, and a sample lost at each cut would add up to 62 ms.
  sampleRate: 16000,
  // Some 30 cuts to a group: their seams touch and share an ffmpeg run, and only a group's head is copied.
  keyframeInterval: 250,
});
const source = await inspect(recording.path);

test.each(ROUTES)('the %s route keeps picture and sound together across 1,000 cuts at 29.97 fps', async (route) => {
  const result = await removeOnRoute(route, { ...options, input: recording.path, output: path(`${route}.mov`) });
  const output = await inspect(path(`${route}.mov`));
  const { frames, numbers } = output.video[0];
  expect(numbers.filter((number, i) => number > numbers[i - 1] + 1)).toHaveLength(1000);
  expect(result.cutCount).toBe(1000);
  expectRightCut(recording, output, options);
  expectExactSound(recording.audio[0], output.audio[0]);
  expect(output.log).toBe('');
  if (route !== 'copy') return;
  const identical = frames.filter(({ number, md5 }) => md5 === source.video[0].frames[number].md5);
  expect(result.copiedFrames).toBeGreaterThan(0);
  expect(identical.length).toBeGreaterThanOrEqual(result.copiedFrames);
});
