import type { AudioStream } from '@hushcut/nut';
import { aacCodec } from './aac.js';
import type { AudioCodec, CopiedTrack } from './codec.js';
import { mp3Codec } from './mp3.js';
import { opusCodec } from './opus.js';

const CODECS = { aac: aacCodec, mp3: mp3Codec, opus: opusCodec };

export function audioCodecFor(track: CopiedTrack, stream: AudioStream): AudioCodec {
  return CODECS[track.codec](stream);
}

/** The track whose packets are in this stream, if it is one of the last, which hold such packets. */
export function copiedTrackAt(
  tracks: readonly CopiedTrack[] | undefined,
  streamIndex: number,
  streamCount: number,
): CopiedTrack | undefined {
  return tracks?.[streamIndex - streamCount + tracks.length];
}
