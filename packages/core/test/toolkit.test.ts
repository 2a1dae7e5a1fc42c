import * as toolkit from '@hushcut/ffmpeg';
import { expect, test } from 'vitest';
import * as core from '../src/index.js';

test("core's error classes and ffmpeg functions are the very objects of @hushcut/ffmpeg", () => {
  const shared = ({ HushcutError, FfmpegError, getDuration, probe, runFfmpeg, streamFfmpeg }) => [
    HushcutError,
    FfmpegError,
    getDuration,
    probe,
    runFfmpeg,
    streamFfmpeg,
  ];
  expect(shared(core)).not.toContain(undefined);
  // Functions are equal only if they are the same object.
  expect(shared(core)).toEqual(shared(toolkit));
});

test("core's own errors are instances of the toolkit's class", async () => {
  expect(core.DamagedInputError.prototype).toBeInstanceOf(toolkit.HushcutError);
  await expect(core.readCutList('no-such-list.json')).rejects.toBeInstanceOf(toolkit.HushcutError);
});
