import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import type { AudioStreamInfo } from '@hushcut/ffmpeg';
import { type Extent, id3Bytes, type SourceProbe } from '@hushcut/ffmpeg/internal';

/** These state no length, so only their packets tell where they should end. */
const BARE_FORMAT = /^(aac|loas|e?ac3|dts|flac)$/;
/** AMR sends a pause as frames with no speech in them, which ffmpeg's decoders refuse. None is larger than this. */
const MAX_PAUSE_BYTES = 6;
/** In these the file is nothing but frames, and time is only a count of them, so it closes up over any that are lost. */
const COUNTED_FORMAT = /^(aac|loas|e?ac3|dts)$/;
/** A parser hands on what it cannot make sense of as one packet, many times the usual size. */
const LUMP_RATIO = 4;
/** Smaller packets may be silence, and say nothing of the usual size. */
const MIN_USUAL_BYTES = 256;

export const hasPauseFrames = ({ codec = '' }: AudioStreamInfo): boolean => /^amr_[nw]b$/.test(codec);

/** Whether the decoded sound alone cannot tell what the track holds. */
export function needsLedger(track: AudioStreamInfo, { format, isDurationGuessed }: SourceProbe): boolean {
  if (hasPauseFrames(track) || format.name === 'mpeg') return true;
  return BARE_FORMAT.test(format.name) && (isDurationGuessed || !format.durationSeconds);
}

/** Adds up one audio track's packets as they were before decoding, from ffmpeg's `framecrc` list. */
export class PacketLedger {
  endSeconds = 0;
  /** The time that packets declare to be a pause. */
  pauseSeconds = 0;
  readonly #hasPauseFrames: boolean;
  readonly #hasFixedSize: boolean;
  #tickSeconds = 0;
  #usualBytes = 0;
  #lastBytes = 0;
  /** In all but the oversized packets. */
  #soundBytes = 0;

  constructor(track: AudioStreamInfo) {
    this.#hasPauseFrames = hasPauseFrames(track);
    this.#hasFixedSize = /^(e?ac3|dts)$/.test(track.codec ?? '');
  }

  /** Whether the last packet is smaller than any whole one can be. Some decoders patch it up. */
  get endsShort(): boolean {
    return this.#hasFixedSize && this.#lastBytes < this.#usualBytes - 2;
  }

  /** How long the bytes that are in no sound packet would have played, where no gap would show that. */
  skippedSeconds({ head, sizeBytes }: Extent, { format }: SourceProbe): number {
    if (!COUNTED_FORMAT.test(format.name) || this.#soundBytes === 0) return 0;
    return (Math.max(0, sizeBytes - id3Bytes(head) - this.#soundBytes) * this.endSeconds) / this.#soundBytes;
  }

  read(list: Readable): Promise<void> {
    const lines = createInterface({ input: list });
    // A pipe breaks when the reader is stopped, which its outcome tells.
    lines.on('error', () => {}).on('line', (line) => this.#add(line));
    return new Promise((resolve) => list.once('close', resolve));
  }

  #add(line: string): void {
    const timeBase = /^#tb 0: (\d+)\/(\d+)/.exec(line);
    if (timeBase) this.#tickSeconds = Number(timeBase[1]) / Number(timeBase[2]);
    if (line.startsWith('#')) return;
    const [, , pts = 0, ticks = 0, bytes = 0] = line.split(',').map(Number);
    const seconds = ticks * this.#tickSeconds;
    this.endSeconds = Math.max(this.endSeconds, pts * this.#tickSeconds + seconds);
    this.#lastBytes = bytes;
    if (this.#hasPauseFrames && bytes <= MAX_PAUSE_BYTES) this.pauseSeconds += seconds;
    if (this.#usualBytes > MIN_USUAL_BYTES && bytes > LUMP_RATIO * this.#usualBytes) return;
    this.#usualBytes = Math.max(this.#usualBytes, bytes);
    this.#soundBytes += bytes;
  }
}
