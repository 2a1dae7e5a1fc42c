import { expect, test } from 'vitest';
import { ffmpeg } from '../../../test/support/ffmpeg.js';
import { OverlapJoiner, STRETCH_FRAMES } from '../src/internal.js';

const { length, overlap } = STRETCH_FRAMES.mp3;
const FRAME_SAMPLES = 1152;

/** At 48 kHz, every frame of a constant rate has the same size. */
async function encode(kilobits, frameCount, options) {
  const input = ['-f', 'lavfi', '-i', `anoisesrc=seed=1:d=${(frameCount * FRAME_SAMPLES) / 48_000}`, '-ac', 2];
  const output = ['-b:a', `${kilobits}k`, '-write_xing', 0, '-id3v2_version', 0, '-f', 'mp3', '-'];
  const { stdout } = await ffmpeg([...input, ...options, ...output]);
  return Array.from({ length: frameCount }, (_, at) => stdout.subarray(3 * kilobits * at, 3 * kilobits * (at + 1)));
}

/** The earlier stretch has no reservoir, and the later one, which is silent, a full one. */
async function joinMisfits(kilobits) {
  const joiner = new OverlapJoiner('mp3', FRAME_SAMPLES);
  const [, , , loud] = await encode(kilobits, 4, ['-reservoir', 0, '-joint_stereo', 0]);
  joiner.open().push(...Array(length + overlap).fill(loud));
  joiner.open().push(...(await encode(64, overlap, ['-af', 'volume=0'])));
  const frames = [];
  joiner.take(frames, true);
  return { loud, frames: frames.map(({ data }) => data) };
}

test('enlarges one frame of MP3, and mutes none, where no join has room', async () => {
  const { loud, frames } = await joinMisfits(64);
  expect(frames).toHaveLength(length + overlap);
  const enlarged = frames.filter((frame) => frame.length > loud.length);
  expect(enlarged).toHaveLength(1);
  expect(enlarged[0].subarray(4, 100)).toEqual(loud.subarray(4, 100));
});

test('gives up where no frame of MP3 is large enough', async () => {
  await expect(joinMisfits(320).then(() => 'joined')).rejects.toMatchObject({ code: 'AUDIO_NOT_JOINABLE' });
});
