import { existsSync, readdirSync } from 'node:fs';
import { Transform } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { DetectorStream, openRecording, removeSilence } from '@hushcut/core';
import { Aligner, Cutter, Splicer } from '@hushcut/cut';
import { NutDemuxer, NutMuxer } from '@hushcut/nut';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../test/support/ffmpeg.js';
import { inspect } from '../../../test/support/inspect.js';
import { once } from '../../../test/support/once.js';
import { ffmpegChildren } from '../../../test/support/processes.js';
import { makeRecording } from '../../../test/support/recording.js';

const path = scratchFolder();
const talk = once(async () => (await makeRecording(path('talk.mp4'))).path);

async function byHand(input, output, ...own) {
  const recording = await openRecording(input);
  const writer = await recording.createWriter(output);
  await pipeline(
    recording.createReader(),
    new NutDemuxer(),
    new Aligner(recording),
    new DetectorStream(),
    new Cutter({ videoTracks: recording.videoTracks, mode: 'copy' }),
    new Splicer(recording.splicing),
    ...own,
    new NutMuxer(),
    writer,
  );
}

test('a pipeline built by hand gives the very frames and sound of removeSilence', async () => {
  await byHand(await talk(), path('hand.mp4'));
  await removeSilence({ input: await talk(), output: path('verb.mp4') });
  const [hand, verb] = await Promise.all([inspect(path('hand.mp4')), inspect(path('verb.mp4'))]);
  expect(hand.video[0].frames).toEqual(verb.video[0].frames);
  expect(hand.audio[0].onsets).toEqual(verb.audio[0].onsets);
});

test('a stage that fails leaves no file and no process', async () => {
  let count = 0;
  const transform = (item, _encoding, done) => done(++count > 60 ? new Error('mine') : null, item);
  const failing = new Transform({ objectMode: true, transform });
  await expect(byHand(await talk(), path('failed.mp4'), failing)).rejects.toThrow('mine');
  await expect.poll(ffmpegChildren).toEqual([]);
  await expect.poll(() => readdirSync(path()).filter((name) => /part$|failed/.test(name))).toEqual([]);
});

test('an output that cannot take the copied video is refused', async () => {
  await expect(byHand(await talk(), path('talk.webm'))).rejects.toMatchObject({ code: 'INVALID_OPTION' });
  expect(existsSync(path('talk.webm'))).toBe(false);
});
