// ffmpeg -v error -i talk.mp4 -f s16le -ar 48000 -ac 2 - | node pipe-sound.mjs > short.pcm
// Raw sound from stdin to stdout as it comes: without its pauses, 12 dB louder, and with its true peaks under -1 dB.
import { pipeline } from 'node:stream/promises';
import { LimiterStream } from '@hushcut/loudness';
import { SilenceRemover } from '@hushcut/silence';

const format = { sampleRate: 48000, channels: 2 };

await pipeline(process.stdin, new SilenceRemover(format), new LimiterStream({ ...format, gainDb: 12 }), process.stdout);
