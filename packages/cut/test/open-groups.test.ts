import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../../../test/support/ffmpeg.js';
import { inspect } from '../../../test/support/inspect.js';
import { alternating, makeRecording } from '../../../test/support/recording.js';
import { removeOnRoute } from '../../../test/support/routes.js';

const path = scratchFolder();
const talk = alternating({ pauses: 7, soundSeconds: [1.2, 2.6], pauseSeconds: [0.7, 1.6] });

async function cut(name, preset, params, outputArgs = []) {
  const x264 = `open-gop=1:keyint=14:scenecut=0:${params}`;
  const videoArgs = ['-c:v', 'libx264', '-preset', preset, '-x264-params', x264];
  const { path: input } = await makeRecording(path(name), { ...talk, height: 64, videoArgs, outputArgs });
  const warnings = [];
  const onMessage = ({ level, text }) => level === 'warning' && !text.includes('bundled ffmpeg') && warnings.push(text);
  const result = await removeOnRoute('copy', { input, output: path(`copy-${name}`), exactCopy: true, onMessage });
  expect(warnings).toEqual([]);
  await removeOnRoute('encode', { input, output: path(`encode-${name}`) });
  const [source, copy, encode] = await Promise.all(['', 'copy-', 'encode-'].map((p) => inspect(path(p + name))));
  const { frames, numbers } = copy.video[0];
  expect(copy.log).toBe('');
  expect(numbers).toEqual(encode.video[0].numbers);
  const identical = frames.filter(({ number, md5 }) => md5 === source.video[0].frames[number].md5);
  expect(identical.length).toBeGreaterThanOrEqual(result.copiedFrames);
  return result.copiedFrames / frames.length;
}

describe('H.264 with open groups, under exactCopy', () => {
  // A fade makes x264 weight its predictions.
  const fading = ['-vf', "eq=brightness='0.12*sin(3*t)':eval=frame"];

  test.each([
    ['veryfast.mp4', 'veryfast', 'b-adapt=0'],
    ['weighted.mkv', 'medium', 'weightp=2', fading],
    ['deep.mp4', 'veryslow', 'b-adapt=0:bframes=5:keyint=18:direct=temporal'],
    ['slices.mkv', 'medium', 'b-adapt=0:slices=3:b-pyramid=strict:cqm=jvt'],
    ['flat.mp4', 'fast', 'b-adapt=0:b-pyramid=none:ref=1:no-deblock=1'],
  ])('most of %s is copied, and decodes as it did in the source', async (...recipe) => {
    expect(await cut(...recipe)).toBeGreaterThan(0.75);
  });

  test.each([
    ['cavlc.mp4', 'cabac=0'],
    ['interlaced.mp4', 'tff=1'],
  ])('%s, whose headers are not rewritten, is re-encoded after the first cut', async (name, params) => {
    expect(await cut(name, 'veryfast', `b-adapt=0:${params}`)).toBeLessThan(0.25);
  });
});
