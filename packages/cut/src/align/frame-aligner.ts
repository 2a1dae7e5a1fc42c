import type { AudioStream } from '@hushcut/nut';
import type { AudioCodec, AudioFrame, CopiedTrack, PlacedFrame } from '../audio/copy/codec.js';
import { audioCodecFor } from '../audio/copy/registry.js';
import { flicksToSamples } from '../clock.js';
import type { FrameRun } from '../items.js';
import { JITTER_SECONDS, PACKET_SECONDS, TOLERANCE_SECONDS } from './audio-aligner.js';

/** Packets that are this far ahead of the PCM have been refused by the decoder. */
const MAX_LEAD_SECONDS = 300;
/** Less than this holds no word. */
const MIN_LOSS_SECONDS = 0.1;
const NO_DATA = Buffer.alloc(0);

interface Stamped<Frame = AudioFrame | undefined> {
  /** By its own timestamp. */
  readonly sample: number;
  readonly frame: Frame;
}

/**
 * Makes one track of compressed sound gapless, and keeps it within half a frame of its PCM. Holes, and packets that
 * gave no PCM, become silent frames. The track is cut short where it goes on in another format.
 */
export class FrameAligner {
  readonly #streamIndex: number;
  readonly #sampleRate: number;
  readonly #track: CopiedTrack;
  readonly #codec: AudioCodec;
  readonly #onFlaw: ((reason: string) => void) | undefined;
  readonly #toleranceSamples: number;
  /** Their PCM has not come yet. */
  readonly #unheard: Stamped[] = [];
  #heardSample: number | undefined;
  /** Out of place, which may be jitter. */
  readonly #waiting: Stamped<AudioFrame>[] = [];
  #waitingSamples = 0;
  #placed: PlacedFrame[] = [];
  #nextSample: number | undefined;
  #isBroken = true;
  /** Where the next packet starts if all have been regular. */
  #regularSample: number | undefined;
  #lostSamples = 0;
  #hasSentLast = false;

  constructor(streamIndex: number, stream: AudioStream, track: CopiedTrack, onFlaw?: (reason: string) => void) {
    this.#streamIndex = streamIndex;
    this.#sampleRate = stream.sampleRate;
    this.#track = track;
    this.#codec = audioCodecFor(track, stream);
    this.#onFlaw = onFlaw;
    this.#toleranceSamples = TOLERANCE_SECONDS * stream.sampleRate;
  }

  add(startFlicks: number, data: Buffer): void {
    const sample = this.#toSamples(startFlicks);
    const frame = this.#codec.read(data);
    const flaw = this.#flawOf(sample, frame);
    if (flaw) this.#onFlaw?.(flaw);
    this.#unheard.push({ sample, frame });
    if (sample - (this.#unheard[0] as Stamped).sample > MAX_LEAD_SECONDS * this.#sampleRate) this.#unheard.shift();
  }

  /** The decoder has given PCM for this time, and none since the time before. */
  hear(startFlicks: number, endFlicks: number): void {
    this.#admit(this.#toSamples(startFlicks));
    this.#heardSample = this.#toSamples(endFlicks);
  }

  /** No more packets will come for the time before `flicks`. */
  fillUntil(flicks: number): void {
    const sample = this.#toSamples(flicks);
    if (sample <= Math.max(this.#heardSample ?? 0, (this.#nextSample ?? 0) + this.#waitingSamples)) return;
    this.flush();
    this.#silenceUntil(sample);
  }

  /** Places every packet that has been heard where its timestamp says. */
  flush(): void {
    this.#admit(this.#heardSample ?? 0, true);
    this.#placeWaiting();
  }

  /** What has been placed, if that is enough to be worth a trip through the later stages, or if it is the last. */
  take(isLast: boolean): FrameRun[] {
    const [frames, isCutShort] = [this.#placed, this.#isCutShort];
    const endSample = this.#nextSample ?? 0;
    const pts = frames[0]?.startSample ?? endSample;
    const isEnough = endSample - pts >= (isLast ? 1 : PACKET_SECONDS * this.#sampleRate);
    if (this.#hasSentLast || !(isEnough || isCutShort)) return [];
    this.#placed = [];
    this.#hasSentLast = isCutShort;
    return [{ kind: 'packet', streamIndex: this.#streamIndex, pts, keyframe: true, data: NO_DATA, frames, isCutShort }];
  }

  #flawOf(sample: number, frame: AudioFrame | undefined): string | undefined {
    if (!frame) return 'not all of its packets have the same format';
    const regularSample = this.#regularSample ?? sample;
    this.#regularSample = regularSample + frame.samples;
    if (Math.abs(sample - regularSample) > this.#toleranceSamples) return 'its timestamps have a hole or an overlap';
    return frame.samples > this.#track.slackSeconds * this.#sampleRate + 1
      ? 'its packets outlast the margins'
      : undefined;
  }

  /** Takes in the packets that start before the PCM that has just come, or before the end of the last. */
  #admit(untilSample: number, isEnd = false): void {
    const tolerance = this.#toleranceSamples;
    const heardSample = this.#heardSample ?? untilSample;
    const gapStart = untilSample - heardSample > tolerance ? heardSample - tolerance : Number.POSITIVE_INFINITY;
    let count = 0;
    for (const { sample, frame } of this.#unheard) {
      if (sample >= untilSample - (isEnd ? 1 : tolerance)) break;
      count++;
      if (!frame) this.#noteUnread(sample < gapStart);
      else if (sample >= gapStart && sample + frame.samples <= untilSample + tolerance) this.#isBroken = true;
      else this.#queue(sample, frame);
    }
    this.#unheard.splice(0, count);
  }

  #noteUnread(wasDecoded: boolean): void {
    this.#isBroken = true;
    // Opus has only one format, so what a decoder gives for such a packet is made up.
    if (wasDecoded && this.#track.codec !== 'opus') this.#lostSamples += this.#codec.silence().samples;
  }

  get #isCutShort(): boolean {
    return this.#lostSamples > MIN_LOSS_SECONDS * this.#sampleRate;
  }

  #queue(sample: number, frame: AudioFrame): void {
    if (this.#nextSample === undefined) {
      // A late start is made up with whole frames, so that the first real one is in its place.
      const { samples } = this.#codec.silence();
      this.#nextSample = sample - Math.max(0, Math.ceil(sample / samples)) * samples;
      this.#silenceUntil(sample);
    }
    if (Math.abs(sample - this.#nextSample - this.#waitingSamples) <= frame.samples / 2) {
      if (this.#waitingSamples > 0) for (const early of this.#takeWaiting()) this.#place(early.frame);
      this.#place(frame);
      return;
    }
    this.#waiting.push({ sample, frame });
    this.#waitingSamples += frame.samples;
    if (this.#waitingSamples > JITTER_SECONDS * this.#sampleRate) this.#placeWaiting();
  }

  #takeWaiting(): Stamped<AudioFrame>[] {
    this.#waitingSamples = 0;
    return this.#waiting.splice(0);
  }

  #placeWaiting(): void {
    for (const { sample, frame } of this.#takeWaiting()) {
      this.#silenceUntil(sample);
      if ((this.#nextSample ?? 0) - sample > frame.samples / 2) this.#isBroken = true;
      else this.#place(frame);
    }
  }

  #silenceUntil(sample: number): void {
    const silence = this.#codec.silence();
    while ((this.#nextSample ?? 0) + silence.samples / 2 < sample) {
      this.#place(silence);
      this.#isBroken = true;
    }
  }

  #place({ data, samples }: AudioFrame): void {
    const startSample = this.#nextSample ?? 0;
    if (!this.#isCutShort) this.#placed.push({ data, samples, startSample, followsBreak: this.#isBroken });
    this.#nextSample = startSample + samples;
    this.#isBroken = false;
  }

  #toSamples(flicks: number): number {
    return flicksToSamples(flicks, this.#sampleRate);
  }
}
