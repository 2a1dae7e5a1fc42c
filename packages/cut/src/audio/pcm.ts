import type { AudioStream, Packet } from '@hushcut/nut';
import * as pcm from '@hushcut/pcm';
import { CutError } from '../error.js';

const FORMATS: Readonly<Record<string, { format: pcm.SampleFormat; bytes: number }>> = {
  'PSD\x10': { format: 's16le', bytes: 2 },
  'PSD\x18': { format: 's24le', bytes: 3 },
  'PSD\x20': { format: 's32le', bytes: 4 },
  'PFD\x20': { format: 'f32le', bytes: 4 },
  'PFD\x40': { format: 'f64le', bytes: 8 },
};

/** How the bytes of a PCM stream are laid out. */
export function pcmLayout({ fourcc, sampleRate, channels }: AudioStream): pcm.PcmLayout {
  const known = FORMATS[fourcc];
  if (!known) {
    throw new CutError(
      'UNSUPPORTED_STREAM',
      `Audio tagged ${JSON.stringify(fourcc)} cannot be cut. Decode it to pcm_s16le, s24le, s32le, f32le or f64le first.`,
    );
  }
  return { format: known.format, sampleRate, channels, blockBytes: known.bytes * channels };
}

/** Makes a packet of each piece of a gapless track in turn. The first starts at `startSeconds`. */
export function pcmPacker(streamIndex: number, layout: pcm.PcmLayout, startSeconds: number): (data: Buffer) => Packet {
  let nextPts = Math.round(startSeconds * layout.sampleRate);
  return (data) => {
    const pts = nextPts;
    nextPts += data.length / layout.blockBytes;
    return { kind: 'packet', streamIndex, pts, keyframe: true, data };
  };
}

/** A PCM packet's samples as s16le, which is what a silence detector measures. */
export const toS16le = (stream: AudioStream, data: Buffer): Uint8Array => pcm.toS16le(data, pcmLayout(stream));
