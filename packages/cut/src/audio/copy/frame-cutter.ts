import type { AudioStream, Packet } from '@hushcut/nut';
import type { Segment, TimeMap } from '@hushcut/timeline';
import { flicksToSamples, OUTPUT_ORIGIN_SECONDS } from '../../clock.js';
import type { AudioCodec, AudioFrame, CopiedTrack, PlacedFrame } from './codec.js';
import { audioCodecFor } from './registry.js';

/** Of a pause, this much is held in case the next span reaches back for it: more than any pre-roll and packet. */
const REACH_SECONDS = 0.5;

/** Cuts one gapless track of compressed sound between its frames, each within half a frame of its place in the map. */
export class FrameCutter {
  heldBytes = 0;
  /** In the output. */
  readonly streamIndex: number;
  readonly #track: CopiedTrack;
  readonly #stream: AudioStream;
  readonly #codec: AudioCodec;
  readonly #map: TimeMap;
  readonly #slackSamples: number;
  #frames: PlacedFrame[] = [];
  #nextIndex = 0;
  #segmentIndex = 0;
  #insideSegment = false;
  /** How much the output has before its time zero. Undefined until its first frame is chosen. */
  #primingSamples: number | undefined;
  /** Where the next frame that is kept will start in the output. */
  #outputSample = 0;
  /** How much later the current segment's sound is than the map says. */
  #lateSamples = 0;
  /** Where the last frame that was kept ends in the source. */
  #keptUntilSample: number | undefined;
  readonly #unsent: AudioFrame[] = [];
  #sentSamples = 0;

  constructor(track: CopiedTrack, stream: AudioStream, map: TimeMap) {
    this.streamIndex = track.pcmStreamIndex;
    this.#track = track;
    this.#stream = stream;
    this.#codec = audioCodecFor(track, stream);
    this.#map = map;
    this.#slackSamples = track.slackSeconds * stream.sampleRate;
  }

  /** Whether `stream` is final. */
  get hasStarted(): boolean {
    return this.#primingSamples !== undefined;
  }

  /** For the output's header. */
  get stream(): AudioStream {
    return { ...this.#stream, extradata: this.#codec.extradata(this.#hiddenSamples) };
  }

  add(frames: readonly PlacedFrame[]): void {
    for (const frame of frames) {
      this.#frames.push(frame);
      this.heldBytes += frame.data.length;
    }
  }

  /** Chooses the frames that the map now settles. With `ended`, the map and the track are complete. */
  choose(ended: boolean): void {
    const { segments, settledFlicks } = this.#map;
    for (;;) {
      const segment = segments[this.#segmentIndex];
      if (!segment) this.#dropUntil(this.#toSamples(settledFlicks) - REACH_SECONDS * this.#stream.sampleRate);
      if (!segment || !(this.#insideSegment || this.#enter(segment))) break;
      const reachesEnd = segment.endFlicks === settledFlicks;
      if (!this.#fill(segment, reachesEnd && ended) || reachesEnd) break;
      this.#segmentIndex++;
      this.#insideSegment = false;
    }
    if (this.#nextIndex > this.#frames.length / 2) {
      this.#frames = this.#frames.slice(this.#nextIndex);
      this.#nextIndex = 0;
    }
  }

  /** Returns the chosen frames as packets. The last waits for the end, as it says how much of it is padding. */
  advance(ended: boolean): Packet[] {
    if (ended) this.#unsent.push(...(this.#codec.joiner?.finish() ?? []));
    const frames = this.#unsent.splice(0, this.#unsent.length - (ended ? 0 : 1));
    return frames.map(({ data, samples }, index): Packet => {
      const skipStart = this.#sentSamples === 0 ? this.#hiddenSamples : 0;
      const skipEnd = ended && index === frames.length - 1 ? Math.min(this.#paddingSamples, samples - 1) : 0;
      const offset = this.#track.stampsGranules ? samples - skipEnd : -(this.#primingSamples ?? 0);
      const pts = OUTPUT_ORIGIN_SECONDS * this.#stream.sampleRate + this.#sentSamples + offset;
      const packet = { kind: 'packet', streamIndex: this.streamIndex, pts, keyframe: true, data } as const;
      this.#sentSamples += samples;
      return skipStart || skipEnd ? { ...packet, sideData: { SkipStart: skipStart, SkipEnd: skipEnd } } : packet;
    });
  }

  get #hiddenSamples(): number {
    return this.#track.hidesPriming ? (this.#primingSamples ?? 0) : 0;
  }

  get #paddingSamples(): number {
    const endsInCut = this.#map.segments.at(-1)?.endFlicks !== this.#map.settledFlicks;
    const endSample = this.#toSamples(this.#map.outputFlicks) + (endsInCut ? 0 : this.#lateSamples);
    return Math.max(0, this.#outputSample - endSample);
  }

  /** Goes to the segment's first frame, and tells whether that has come. */
  #enter({ startFlicks, outputStartFlicks }: Segment): boolean {
    const startSample = this.#toSamples(startFlicks);
    // A start that is not cut may be in the middle of a word, so it needs its priming even if that will be played.
    if (!this.hasStarted && (this.#track.hidesPriming || startSample === 0)) return this.#prime(startSample);
    // Counted from the running total, so that rounding never adds up across cuts.
    const wantedSample = startSample + this.#outputSample - this.#toSamples(outputStartFlicks);
    for (let frame = this.#next; frame; frame = this.#next) {
      const isNeeded = frame.startSample + frame.samples > startSample + this.#slackSamples;
      if (isNeeded || frame.startSample + frame.samples / 2 >= wantedSample) {
        this.#lateSamples = wantedSample - frame.startSample;
        this.#primingSamples ??= 0;
        this.#insideSegment = true;
        return true;
      }
      this.#drop(frame);
    }
    return false;
  }

  /** Starts the output before its time zero, so that the first span is in its place to the sample. */
  #prime(startSample: number): boolean {
    const { preRollSamples, minPrimingSamples = 0 } = this.#codec;
    this.#dropUntil(startSample - preRollSamples);
    const first = this.#next;
    if (!first) return false;
    this.#primingSamples = startSample - first.startSample;
    if (this.#track.hidesPriming && this.#primingSamples < minPrimingSamples) {
      // Silence is modelled on the last frame that was read.
      this.#codec.read(first.data);
      const { data, samples } = this.#codec.silence();
      this.#frames.splice(this.#nextIndex, 0, {
        data,
        samples,
        startSample: first.startSample - samples,
        followsBreak: true,
      });
      this.heldBytes += data.length;
      this.#primingSamples += samples;
    }
    this.#outputSample = -this.#primingSamples;
    this.#insideSegment = true;
    return true;
  }

  /** Keeps the segment's frames as far as it is known, and tells whether they have all come. */
  #fill({ endFlicks, outputEndFlicks }: Segment, isUncutEnd: boolean): boolean {
    const neededUntilSample = this.#toSamples(endFlicks) - (isUncutEnd ? 0 : this.#slackSamples);
    const outputEndSample = this.#toSamples(outputEndFlicks);
    const { joiner } = this.#codec;
    for (let frame = this.#next; frame; frame = this.#next) {
      const isNeeded = frame.startSample < neededUntilSample;
      if (!isNeeded && this.#outputSample + frame.samples / 2 > outputEndSample) return true;
      this.#pass(frame);
      this.#noteKept(frame);
      if (joiner) joiner.keep(frame, this.#unsent);
      else this.#unsent.push(frame);
    }
    return false;
  }

  #noteKept({ startSample, samples }: PlacedFrame): void {
    const { sampleRate } = this.#stream;
    const endSample = this.#keptUntilSample ?? startSample;
    if (endSample < startSample) this.#track.onJoin?.(endSample / sampleRate, startSample / sampleRate);
    this.#keptUntilSample = startSample + samples;
    this.#outputSample += samples;
  }

  #dropUntil(sample: number): void {
    for (let frame = this.#next; frame && frame.startSample + frame.samples <= sample; frame = this.#next) {
      this.#drop(frame);
    }
  }

  #drop(frame: PlacedFrame): void {
    this.#pass(frame);
    this.#codec.joiner?.drop(frame);
  }

  get #next(): PlacedFrame | undefined {
    return this.#frames[this.#nextIndex];
  }

  #pass(frame: PlacedFrame): void {
    this.#nextIndex++;
    this.heldBytes -= frame.data.length;
  }

  #toSamples(flicks: number): number {
    return flicksToSamples(flicks, this.#stream.sampleRate);
  }
}
