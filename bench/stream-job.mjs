// One small package at work on one file, as a process of its own: `node stream-job.mjs detect|voice|remux|pass FILE`.
import { createReadStream, createWriteStream } from 'node:fs';
import { devNull } from 'node:os';
import { pipeline } from 'node:stream/promises';

const [job, path] = process.argv.slice(2);
// Node's default of 64 KiB makes reading alone slower than all of ffmpeg's work.
const highWaterMark = 2 ** 20;
const source = createReadStream(path, { highWaterMark });

if (job === 'voice') {
  const { VoiceStream } = await import('@hushcut/voice');
  const windows = source.pipe(new VoiceStream({ sampleRate: 48000, channels: 1 }));
  console.log(await windows.reduce((_, { endSeconds }) => endSeconds, 0));
} else if (job === 'detect') {
  const { SilenceDetector } = await import('@hushcut/silence');
  const events = source.pipe(new SilenceDetector({ sampleRate: 48000, channels: 2 }));
  console.log((await events.filter(({ type }) => type === 'end').toArray()).length);
} else if (job === 'pass') {
  await pipeline(source, createWriteStream(devNull, { highWaterMark }));
} else {
  const { NutDemuxer, NutMuxer } = await import('@hushcut/nut');
  await pipeline(source, new NutDemuxer(), new NutMuxer(), createWriteStream(devNull, { highWaterMark }));
}
