import type { AudioStream } from '@hushcut/nut';
import type { AudioCodec } from './codec.js';
import { frameBytes, frameSamples, mainDataStart, plainHeader, sampleRateOf, silentFrame } from './mp3-frame.js';
import { MAX_MUTED_OPENING_FRAMES, Mp3Joiner } from './mp3-joiner.js';

/** A player skips this much more than a LAME header says. */
const DECODER_DELAY_SAMPLES = 529;
/** A granule of overlap, and the synthesis filter. */
const SETTLING_SAMPLES = 1024;

export function mp3Codec({ sampleRate, channels }: AudioStream): AudioCodec {
  // Silence takes the bit rate of the frames before it, so that a constant rate stays constant.
  let lastHeader = plainHeader(sampleRate, channels);
  const samples = frameSamples(lastHeader);
  return {
    preRollSamples: MAX_MUTED_OPENING_FRAMES * samples + SETTLING_SAMPLES,
    minPrimingSamples: DECODER_DELAY_SAMPLES,
    read(packet) {
      const header = packet.length < 4 ? 0 : packet.readInt32BE(0);
      if (sampleRateOf(header) !== sampleRate) return undefined;
      const bytes = frameBytes(header);
      if (bytes <= mainDataStart(header) || bytes > packet.length) return undefined;
      lastHeader = header;
      return { data: bytes === packet.length ? packet : packet.subarray(0, bytes), samples };
    },
    silence: () => ({ data: silentFrame(lastHeader), samples }),
    extradata: () => undefined,
    joiner: new Mp3Joiner(samples, true),
  };
}
