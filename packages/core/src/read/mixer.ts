import { Transform } from 'node:stream';
import type { CutterInput } from '@hushcut/cut';
import { pcmLayout } from '@hushcut/cut/internal';
import { FLOAT_PCM } from '@hushcut/ffmpeg/internal';
import { Sum } from '@hushcut/mix';
import type { AudioStream, NutStream } from '@hushcut/nut';
import { fromFloats, toAmplitude, toFloats } from '@hushcut/pcm';

/**
 * Adds up the header's last streams, which are gapless PCM of one rate, layout and length, into floats. Anything else
 * passes as it is. Takes a gain for each voice. The sum takes their place, or follows them.
 */
export function mixer(gainsDb: readonly number[], { keepsVoices = false } = {}): Transform {
  const gains = gainsDb.map(toAmplitude);
  const sum = new Sum(gains.length);
  let sources: readonly NutStream[] = [];
  let mixed: AudioStream;
  let pts = 0;
  return new Transform({
    objectMode: true,
    highWaterMark: 2,
    transform(item: CutterInput, _encoding, done) {
      if (item.kind === 'header') sources = item.streams;
      const firstIndex = sources.length - gains.length;
      const streamIndex = keepsVoices ? sources.length : firstIndex;
      if (item.kind === 'header') {
        mixed = { ...(sources[firstIndex] as AudioStream), fourcc: FLOAT_PCM };
        return done(null, { ...item, streams: [...sources.slice(0, streamIndex), mixed] });
      }
      if (item.kind !== 'packet' || item.streamIndex < firstIndex) return done(null, item);
      if (keepsVoices) this.push(item);
      const voice = item.streamIndex - firstIndex;
      const layout = pcmLayout(sources[item.streamIndex] as AudioStream);
      const samples = sum.add(voice, toFloats(item.data, layout, gains[voice]));
      if (samples.length === 0) return done();
      this.push({ kind: 'packet', streamIndex, pts, keyframe: true, data: fromFloats(samples, pcmLayout(mixed)) });
      pts += samples.length / mixed.channels;
      done();
    },
  });
}
