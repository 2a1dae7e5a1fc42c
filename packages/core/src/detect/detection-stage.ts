import { Transform, type TransformCallback } from 'node:stream';
import { inspect } from 'node:util';
import { pcmLayout, toS16le } from '@hushcut/cut';
import type { AudioStream, NutHeader, NutItem, Packet } from '@hushcut/nut';
import { type Decision, FLICKS_PER_SECOND, toFlicks } from '@hushcut/timeline';
import type { DetectionSettings, LevelSummary } from '../plan/detection-settings.js';
import type { AudioChunk, Detector, Verdict } from '../plan/detector.js';
import { AudioChunker } from './audio-chunker.js';
import { ChunkFeed } from './chunk-feed.js';
import { DecisionPlanner } from './decision-planner.js';
import { LoudnessDetector, type PcmChunk } from './loudness-detector.js';
import { refuseAnswer, VerdictQueue } from './verdict-queue.js';

/** Picks the tracks to listen to: the number that the user knows each by, and its place in the header. */
export type TrackChoice = (header: NutHeader) => readonly { readonly track: number; readonly streamIndex: number }[];

/** Waking the loudness detector for every packet would cost a third as much as the measuring. */
const BATCH_FLICKS = FLICKS_PER_SECOND / 10;

interface Track {
  readonly place: number;
  readonly stream: AudioStream;
  /** To the user's detector, if there is one. */
  readonly own?: { readonly chunker: AudioChunker; readonly feed: ChunkFeed<AudioChunk> };
}

/** Passes aligned packets on, feeds their sound to the detectors, and puts the decisions that follow among them. */
export class DetectionStage extends Transform {
  readonly #settings: DetectionSettings;
  readonly #chooseTracks: TrackChoice;
  readonly #planner: DecisionPlanner;
  readonly #abort = new AbortController();
  readonly #tracks = new Map<number, Track>();
  readonly #levelFeed = new ChunkFeed<readonly PcmChunk[]>();
  readonly #unmeasured: PcmChunk[] = [];
  readonly #queues: VerdictQueue[] = [];
  readonly #runs: Promise<void>[] = [];
  #readFlicks = 0;
  #measuredFlicks = 0;

  constructor(settings: DetectionSettings, chooseTracks: TrackChoice) {
    super({ objectMode: true, highWaterMark: 2 });
    this.#settings = settings;
    this.#chooseTracks = chooseTracks;
    this.#planner = new DecisionPlanner(settings);
  }

  /** Silences found so far. */
  get silenceCount(): number {
    return this.#planner.silenceCount;
  }

  /** What the levels so far have shown, in dBFS. They are measured whichever detector decides. */
  get levels(): LevelSummary {
    const { thresholdDb, floorDb, noiseFloorDb, speechDb } = this.#planner.tracker;
    return { thresholdDb, floorDb, noiseFloorDb, speechDb };
  }

  override _transform(item: NutItem, _encoding: BufferEncoding, done: TransformCallback): void {
    this.push(item);
    const track = item.kind === 'header' ? undefined : this.#tracks.get(item.streamIndex);
    try {
      if (item.kind === 'header') this.#open(item);
      else if (track) this.#feed(track, item, done);
    } catch (error) {
      this.destroy(error as Error);
    }
    if (!track) done();
  }

  override _flush(done: TransformCallback): void {
    this.#levelFeed.end([this.#unmeasured]);
    for (const { own } of this.#tracks.values()) own?.feed.end(own.chunker.finish());
    const finish = (): void => {
      if (this.destroyed) return;
      this.#decide(true);
      this.#settings.onMeasured?.(this.levels);
      this.#send(this.#planner.finish());
    };
    Promise.all(this.#runs)
      .then(finish)
      .then(() => done(), done);
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.#abort.abort();
    this.#levelFeed.end();
    for (const { own } of this.#tracks.values()) own?.feed.end();
    done(error);
  }

  #open(header: NutHeader): void {
    const { detector, changes } = this.#settings;
    for (const [place, { track, streamIndex }] of this.#chooseTracks(header).entries()) {
      const stream = header.streams[streamIndex] as AudioStream;
      const own = detector && { chunker: new AudioChunker(stream, track), feed: new ChunkFeed<AudioChunk>() };
      this.#tracks.set(streamIndex, { place, stream, own });
      if (own) this.#start(detector, own.feed, new VerdictQueue());
    }
    if (changes) this.#queues.push(VerdictQueue.of([...changes, { untilSeconds: Infinity, keep: false }]));
    if (this.#tracks.size === 0) {
      // With no sound, the picture decides alone, and all is known already.
      this.#readFlicks = toFlicks(changes?.at(-1)?.untilSeconds ?? 0);
      this.#decide(false);
      return;
    }
    const streams = Array.from(this.#tracks.values(), ({ stream }) => stream);
    const loudness = new LoudnessDetector(streams, this.#settings, this.#planner.tracker);
    this.#start(loudness.detect.bind(loudness), this.#levelFeed, detector ? undefined : new VerdictQueue());
  }

  /** Without a queue, the verdicts are dropped. */
  #start<Chunk>(detector: Detector<Chunk>, feed: ChunkFeed<Chunk>, queue: VerdictQueue | undefined): void {
    const run = async (): Promise<void> => {
      const verdicts = await detector(feed, { signal: this.#abort.signal });
      if (!(Symbol.asyncIterator in Object(verdicts) || Symbol.iterator in Object(verdicts))) {
        refuseAnswer(verdicts, 'It must yield verdicts, or return a list of them.');
      }
      for await (const verdict of verdicts as AsyncIterable<Verdict>) {
        if (this.destroyed) break;
        queue?.add(verdict);
      }
      if (queue) queue.hasEnded = true;
      feed.end();
    };
    const fail = (cause: unknown): void => {
      this.destroy(cause instanceof Error ? cause : new Error(`the detector threw ${inspect(cause)}`, { cause }));
    };
    if (queue) this.#queues.push(queue);
    this.#runs.push(run().catch(fail));
  }

  #feed({ place, stream, own }: Track, packet: Packet, done: TransformCallback): void {
    const endSample = packet.pts + packet.data.length / pcmLayout(stream).blockBytes;
    this.#readFlicks = Math.max(this.#readFlicks, Math.round(endSample * (FLICKS_PER_SECOND / stream.sampleRate)));
    const decide = (): void => {
      if (this.destroyed) return;
      this.#decide(false);
      done();
    };
    const next = own ? (): void => own.feed.write(own.chunker.add(packet.data), decide) : decide;
    this.#unmeasured.push({ place, s16le: toS16le(stream, packet.data) });
    // An adapting threshold moves the margins, so it matters at which packet they are applied.
    if (this.#settings.thresholdDb === 'auto' || this.#readFlicks - this.#measuredFlicks >= BATCH_FLICKS) {
      this.#measuredFlicks = this.#readFlicks;
      this.#levelFeed.write([this.#unmeasured.splice(0)], next);
    } else if (own) next();
    else done();
  }

  #decide(isAllRead: boolean): void {
    for (const queue of this.#queues) queue.complete(this.#readFlicks, isAllRead);
    this.#send(this.#planner.advance(this.#queues, this.#readFlicks));
  }

  #send(decisions: readonly Decision[]): void {
    for (const { untilFlicks, speed } of decisions) this.push({ kind: 'decision', untilFlicks, speed });
  }
}
