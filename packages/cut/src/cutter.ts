import type { AudioStream, NutHeader, NutStream, Packet, VideoStream } from '@hushcut/nut';
import { StepTransform } from '@hushcut/pcm/internal';
import { FrameSnapper, TimeMap, toFlicks } from '@hushcut/timeline';
import { AudioCutter } from './audio/audio-cutter.js';
import type { CopiedTrack } from './audio/copy/codec.js';
import { FrameCutter } from './audio/copy/frame-cutter.js';
import { copiedTrackAt } from './audio/copy/registry.js';
import { pcmLayout } from './audio/pcm.js';
import { frameFlicks, outputTimeBase, samplesToFlicks } from './clock.js';
import { MessageCarrier } from './codecs/message-carrier.js';
import { CutError } from './error.js';
import type { CutterInput, CutterOutput, FrameRun } from './items.js';
import { CopyRoute } from './video/copy-route.js';
import { EncodeRoute } from './video/encode-route.js';
import { FrameReader } from './video/frame-reader.js';
import { VideoCutter } from './video/video-cutter.js';
import { type VideoTrack, videoTrackAt } from './video-track.js';

/** The most that the cutter holds while it waits to learn whether a pause is long enough. */
export const MAX_HELD_BYTES = 2 * 2 ** 30;
/** When the sound is this far past the last frame, that frame is taken for a still. */
const MAX_PICTURE_LAG_FLICKS = toFlicks(10);

export interface CutterOptions {
  /** One entry for each video stream. They come first in the header, and cuts follow the frames of the first. */
  readonly videoTracks: readonly VideoTrack[];
  /**
   * `copy` emits copied packets, and seams for a `Splicer`. `encode` emits the packets that a decoder needs, where
   * frames to show have even timestamps. `scan` emits nothing, and only builds `timeMap`.
   */
  readonly mode: 'copy' | 'encode' | 'scan';
  /**
   * How decisions are moved onto frame boundaries. `outward`, the default, keeps every frame that is touched. `listed`
   * does too, but allows for times that were rounded to the millisecond. `none` takes them as they are.
   */
  readonly rounding?: 'outward' | 'listed' | 'none';
  /** A stretch at another speed lasts a whole number of these. Default: the first video track's frames. */
  readonly frameFlicks?: number;
  /** As for the `Aligner`. Each is cut between its frames, and is emitted in the place of its PCM. */
  readonly copiedTracks?: readonly CopiedTrack[];
  /** Keep exactly what would not be kept at normal speed, and drop the rest. */
  readonly invert?: boolean;
  /** Given this, an unsound video packet is no error: it is reported, and its track goes on at the next keyframe. */
  readonly onDamage?: (error: CutError) => void;
}

/** Takes an `Aligner`'s packets and decisions about them. Drops and retimes every track alike. */
export class Cutter extends StepTransform<CutterInput, CutterOutput> {
  /** The cuts so far, as they are really made. */
  readonly timeMap: TimeMap;
  /** Frames so far that keep their packets, over all tracks. */
  copiedFrames = 0;
  readonly #options: CutterOptions;
  readonly #snapper: FrameSnapper;
  readonly #frames: FrameReader[] = [];
  /** None in a scan, which needs only the frames' times. */
  readonly #video: VideoCutter[] = [];
  readonly #audio = new Map<number, AudioCutter>();
  readonly #copied = new Map<number, FrameCutter>();
  #streams: readonly NutStream[] = [];
  /** Held until something is kept, so that a run that keeps nothing emits nothing. */
  #unsentHeader: NutHeader | undefined;
  #soundFlicks = 0;
  #pictureFlicks = 0;

  constructor(options: CutterOptions) {
    super();
    this.#options = options;
    const [first] = options.videoTracks;
    const cell = first && FrameSnapper.cellFlicks(first.frameRate);
    const { rounding } = options;
    this.timeMap = new TimeMap(options.frameFlicks ?? cell);
    this.#snapper = new FrameSnapper(rounding === 'none' ? undefined : cell, rounding === 'listed');
  }

  /** Frames so far that go to an encoder, over all tracks. */
  get encodedFrames(): number {
    return this.#video.reduce((sum, { keptFrames }) => sum + keptFrames, 0) - this.copiedFrames;
  }

  /** Those of `encodedFrames` that do not fit the track's header, as after a change of size. */
  get unfitFrames(): number {
    return this.#video.reduce((sum, { unfitFrames }) => sum + unfitFrames, 0);
  }

  protected *step(item: CutterInput): Generator<CutterOutput> {
    if (item.kind === 'header') {
      const header = this.#open(item);
      if (this.#options.mode !== 'scan') this.#unsentHeader = header;
      return;
    }
    if (item.kind === 'decision') this.#snapper.addDecision(item);
    else this.#add(item);
    const knownFlicks = Math.max(this.#frames[0]?.knownFlicks ?? 0, this.#soundFlicks - MAX_PICTURE_LAG_FLICKS);
    yield* this.#advance(knownFlicks, false);
    this.#checkHeldBytes();
  }

  protected override finish(): Iterable<CutterOutput> {
    // Players hold the last frame for as long as the sound goes on, so it counts as a still.
    for (const [index, track] of this.#video.entries()) track.add(this.#frames[index]?.finish(this.#endFlicks) ?? []);
    return this.#advance(Number.POSITIVE_INFINITY, true);
  }

  get #endFlicks(): number {
    return Math.max(this.#soundFlicks, this.#pictureFlicks);
  }

  #open(header: NutHeader): NutHeader {
    this.#streams = header.streams;
    const streams = header.streams.map((stream, index) => {
      if (stream.type === 'video') return this.#openVideo(stream, index);
      if (stream.type === 'audio' && this.#options.mode !== 'scan') this.#openAudio(stream, index);
      return stream;
    });
    // A track that is described but not sent still gives the cuts its frame grid.
    const [first] = this.#options.videoTracks;
    if (first && this.#frames.length === 0)
      this.#snapper.addFrame(toFlicks(first.gridSeconds ?? first.startSeconds ?? 0));
    return { ...header, streams };
  }

  #openAudio(stream: AudioStream, index: number): void {
    const track = copiedTrackAt(this.#options.copiedTracks, index, this.#streams.length);
    if (track) {
      this.#audio.delete(track.pcmStreamIndex);
      this.#copied.set(index, new FrameCutter(track, stream, this.timeMap));
    } else {
      this.#audio.set(index, new AudioCutter(index, stream, this.timeMap));
    }
  }

  #openVideo(source: VideoStream, index: number): VideoStream {
    const track = videoTrackAt(this.#options.videoTracks, index);
    const { num, den } = track.frameRate;
    const frames = new FrameReader(track, source);
    this.#frames.push(frames);
    if (this.#options.mode === 'scan') return source;
    const copies = this.#options.mode === 'copy';
    const timeBase = copies ? outputTimeBase(track.frameRate) : source.timeBase;
    // ffmpeg would otherwise guess the rate from the timestamps, lead-in and all.
    const stream = { ...source, timeBase, metadata: { r_frame_rate: `${num}/${den}` } };
    const carrier = MessageCarrier.open(track, source);
    const route = copies ? new CopyRoute(index, stream, track, frames.bitstream) : new EncodeRoute(track, carrier);
    this.#video.push(new VideoCutter(track, this.timeMap, route, carrier));
    return stream;
  }

  #add(packet: Packet | FrameRun): void {
    if ('frames' in packet) {
      if (packet.isCutShort) throw new CutError('AUDIO_NOT_COPYABLE', 'its format changes');
      this.#copied.get(packet.streamIndex)?.add(packet.frames);
      return;
    }
    const { streamIndex, pts, data } = packet;
    const stream = this.#streams[streamIndex];
    if (stream?.type === 'audio') {
      const endFlicks = samplesToFlicks(pts + data.length / pcmLayout(stream).blockBytes, stream.sampleRate);
      this.#soundFlicks = Math.max(this.#soundFlicks, endFlicks);
      this.#audio.get(streamIndex)?.add(packet);
      return;
    }
    const miniGops = this.#frames[streamIndex]?.add(packet, this.#options.onDamage);
    if (!miniGops) return;
    this.#video[streamIndex]?.add(miniGops);
    const { frameRate } = videoTrackAt(this.#options.videoTracks, streamIndex);
    this.#pictureFlicks = Math.max(this.#pictureFlicks, pts + Math.round(frameFlicks(frameRate)));
    if (streamIndex === 0) this.#snapper.addFrame(pts);
  }

  *#advance(knownFlicks: number, ended: boolean): Generator<CutterOutput> {
    for (const { untilFlicks, speed } of this.#snapper.advance(knownFlicks, this.#endFlicks)) {
      this.timeMap.extend({ untilFlicks, speed: this.#options.invert ? Number(speed !== 1) : speed });
    }
    const copied = [...this.#copied.values()];
    for (const track of copied) track.choose(ended);
    // The header says how much of a copied track's start is priming.
    if (!ended && this.timeMap.outputFlicks > 0 && !copied.every(({ hasStarted }) => hasStarted)) return;
    if (this.timeMap.outputFlicks > 0) yield* this.#takeHeader();
    else if (ended && this.#options.mode !== 'scan') throw new CutError('NOTHING_KEPT', 'nothing is left to keep');
    // Sound goes first: a muxer holds whichever stream is ahead, and sound is the smaller.
    for (const track of this.#audio.values()) yield* track.advance(ended);
    for (const track of copied) yield* track.advance(ended);
    for (const track of this.#video) {
      for (const item of track.advance(ended)) {
        // The lead-in of one endless group can come before anything is kept.
        yield* this.#takeHeader();
        if (item.kind === 'packet' && this.#options.mode === 'copy') this.copiedFrames++;
        yield item;
      }
    }
  }

  *#takeHeader(): Generator<NutHeader> {
    if (this.#unsentHeader) yield this.#withCopiedStreams(this.#unsentHeader);
    this.#unsentHeader = undefined;
  }

  #withCopiedStreams(header: NutHeader): NutHeader {
    if (this.#copied.size === 0) return header;
    const streams = header.streams.slice(0, -this.#copied.size);
    for (const { streamIndex, stream } of this.#copied.values()) streams[streamIndex] = stream;
    // Only in version 4 can a packet say that a part of it is priming or padding.
    return { ...header, streams, version: 4 };
  }

  #checkHeldBytes(): void {
    let bytes = 0;
    for (const track of this.#video) bytes += track.heldBytes;
    for (const track of this.#audio.values()) bytes += track.heldBytes;
    for (const track of this.#copied.values()) bytes += track.heldBytes;
    if (bytes <= MAX_HELD_BYTES) return;
    throw new CutError(
      'LIMIT_EXCEEDED',
      `waiting out a pause takes more than ${MAX_HELD_BYTES / 2 ** 30} GiB of memory`,
    );
  }
}
