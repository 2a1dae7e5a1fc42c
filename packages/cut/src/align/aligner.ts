import type { NutHeader, NutItem, NutStream, Packet } from '@hushcut/nut';
import { StepTransform } from '@hushcut/pcm/internal';
import { type ClockStretch, toFlicks } from '@hushcut/timeline';
import type { CopiedTrack } from '../audio/copy/codec.js';
import { copiedTrackAt } from '../audio/copy/registry.js';
import { FLICKS_TIME_BASE, tickFlicks } from '../clock.js';
import { CutError } from '../error.js';
import { type VideoTrack, videoTrackAt } from '../video-track.js';
import { AudioAligner } from './audio-aligner.js';
import type { Coverage } from './coverage.js';
import { FrameAligner } from './frame-aligner.js';
import { VideoAligner } from './video-aligner.js';

const MAX_HOURS = 1000;
/** The input is interleaved, so a track that falls this far behind the others has a hole, or has ended. */
const MAX_LAG_FLICKS = toFlicks(2);

export interface AlignerOptions {
  /** One entry for each video stream. They come first in the header. */
  readonly videoTracks: readonly VideoTrack[];
  /** The input's timestamp, in seconds, of the recording's start. Default 0. */
  readonly originSeconds?: number;
  /** One entry for each stream of compressed sound. They come last in the header. */
  readonly copiedTracks?: readonly CopiedTrack[];
  /** Hears of each packet in them that is irregular. Silence takes the place of holes and of packets that gave no PCM. */
  readonly onCopyFlaw?: (reason: string) => void;
}

/**
 * Puts video and PCM packets on one clock that starts at zero. Video timestamps come out in flicks, negative for
 * hidden frames. Each audio track comes out counted in samples, gapless, and as long as the longest stream.
 */
export class Aligner extends StepTransform<NutItem, NutItem> {
  readonly #options: AlignerOptions;
  /** By the stream's index. Those of copied tracks come last, and are not among these. */
  readonly #tracks: (AudioAligner | VideoAligner)[] = [];
  readonly #audio: AudioAligner[] = [];
  /** In the order of their streams. */
  readonly #copied: { readonly pcmStreamIndex: number; readonly aligner: FrameAligner }[] = [];
  #tickFlicks: readonly number[] = [];
  #minEndFlicks = 0;

  constructor(options: AlignerOptions) {
    super();
    this.#options = options;
  }

  /** How much of the recording has passed through. */
  get endFlicks(): number {
    return Math.max(0, ...this.#tracks.map(({ endFlicks }) => endFlicks));
  }

  /** Where sound first stops for more than a quarter of a second and then goes on, if it does. */
  get firstHoleFlicks(): number | undefined {
    return this.#audio.flatMap(({ firstHoleFlicks }) => firstHoleFlicks ?? []).sort((a, b) => a - b)[0];
  }

  /** Where the first audio track's samples lie, if they start late or have holes. */
  get soundStretches(): readonly ClockStretch[] | undefined {
    return this.#audio[0]?.stretches[1] && this.#audio[0].stretches;
  }

  /** For each stream, the time that its own packets covered, before any gap was filled. */
  get coverage(): readonly Readonly<Omit<Coverage, 'add'>>[] {
    return this.#tracks.map(({ coverage }) => coverage);
  }

  /** The recording lasts at least this long, though its last packets may end sooner. Call before the input ends. */
  extendTo(flicks: number): void {
    this.#minEndFlicks = Math.max(this.#minEndFlicks, flicks);
  }

  protected step(item: NutItem): Iterable<NutItem> {
    if (item.kind === 'header') return [this.#open(item)];
    const flicks = this.#toFlicks(item);
    const aligner = this.#tracks[item.streamIndex];
    if (aligner) return this.#align(aligner, item, flicks);
    this.#copied[item.streamIndex - this.#tracks.length]?.aligner.add(flicks, item.data);
    return [];
  }

  protected override *finish(): Generator<Packet> {
    for (const aligner of this.#audio) yield* aligner.flush();
    for (const aligner of this.#tracks) if (aligner instanceof VideoAligner) aligner.finish();
    const endFlicks = Math.max(this.endFlicks, this.#minEndFlicks);
    for (const { aligner } of this.#copied) {
      aligner.flush();
      aligner.fillUntil(endFlicks);
      yield* aligner.take(true);
    }
    for (const aligner of this.#audio) {
      yield* aligner.fillUntil(endFlicks);
      yield* aligner.finish();
    }
  }

  #open(header: NutHeader): NutHeader {
    this.#tickFlicks = header.streams.map(({ timeBase }) => tickFlicks(timeBase));
    const streams = header.streams.map((stream, index): NutStream => {
      if (stream.type === 'video') {
        this.#tracks.push(new VideoAligner(stream, videoTrackAt(this.#options.videoTracks, index)));
        return { ...stream, timeBase: FLICKS_TIME_BASE };
      }
      if (stream.type !== 'audio') {
        throw new CutError('UNSUPPORTED_STREAM', `Stream ${index} is ${stream.type}. Send only video and audio.`);
      }
      const copiedTrack = copiedTrackAt(this.#options.copiedTracks, index, header.streams.length);
      if (copiedTrack) {
        const aligner = new FrameAligner(index, stream, copiedTrack, this.#options.onCopyFlaw);
        this.#copied.push({ pcmStreamIndex: copiedTrack.pcmStreamIndex, aligner });
      } else {
        const aligner = new AudioAligner(index, stream);
        this.#tracks.push(aligner);
        this.#audio.push(aligner);
      }
      return { ...stream, timeBase: { num: 1, den: stream.sampleRate } };
    });
    return { ...header, streams };
  }

  *#align(aligner: AudioAligner | VideoAligner, packet: Packet, flicks: number): Generator<Packet> {
    if (aligner instanceof VideoAligner) yield aligner.align(packet, flicks);
    else yield* aligner.add(flicks, packet.data);
    const reachedFlicks = aligner instanceof VideoAligner ? aligner.reachedFlicks : flicks;
    for (const other of this.#audio) {
      if (other !== aligner) yield* other.fillUntil(reachedFlicks - MAX_LAG_FLICKS);
    }
    for (const { pcmStreamIndex, aligner: copied } of this.#copied) {
      if (pcmStreamIndex === packet.streamIndex) copied.hear(flicks, aligner.coverage.endFlicks);
      else copied.fillUntil(reachedFlicks - MAX_LAG_FLICKS);
      yield* copied.take(false);
    }
  }

  #toFlicks({ pts, streamIndex }: Packet): number {
    const tick = this.#tickFlicks[streamIndex];
    if (!tick) throw new RangeError(`A packet names stream ${streamIndex}, which is not in the header.`);
    const flicks = Math.round(pts * tick) - toFlicks(this.#options.originSeconds ?? 0);
    if (flicks <= toFlicks(MAX_HOURS * 3600)) return flicks;
    throw new CutError('LIMIT_EXCEEDED', `its timestamps pass the limit of ${MAX_HOURS} hours`);
  }
}
