import type { AudioStream, Packet } from '@hushcut/nut';
import type { PcmLayout } from '@hushcut/pcm';
import { type ClockStretch, toSeconds } from '@hushcut/timeline';
import { pcmLayout } from '../audio/pcm.js';
import { flicksToSamples, samplesToFlicks } from '../clock.js';
import { CutError } from '../error.js';
import { Coverage } from './coverage.js';

/** Containers round timestamps to the millisecond; a packet this near its place is in its place. */
export const TOLERANCE_SECONDS = 0.002;
/** A packet further off is jitter if the timestamps come back within this time, and otherwise a hole or an overlap. */
export const JITTER_SECONDS = 0.25;
/** An overlap is trimmed. One longer than this would lose words, so it is an error. */
const MAX_OVERLAP_SECONDS = 1;
/** Less is no more than a recogniser's own error. */
const LEAST_OFFSET_SECONDS = 0.05;

/** A decoder's packets last some 20 ms, and every later stage pays by the packet, so they are gathered to this length. */
export const PACKET_SECONDS = 0.125;

interface Waiting {
  readonly startSample: number;
  readonly data: Buffer;
}

/** Makes one PCM track gapless from time zero: holes become silence and overlaps are trimmed. */
export class AudioAligner {
  /** Where the first hole between two packets begins, leaving out those too short to hold a word. */
  firstHoleFlicks: number | undefined;
  readonly coverage = new Coverage();
  /** Where its samples lie, as counted by a program that ignores their timestamps. */
  readonly stretches: ClockStretch[] = [{ startSeconds: 0, offsetSeconds: 0 }];
  readonly #streamIndex: number;
  readonly #layout: PcmLayout;
  #silence: Buffer | undefined;
  #waiting: Waiting[] = [];
  #waitingSamples = 0;
  readonly #gathered: Buffer[] = [];
  #nextSample = 0;
  #emittedSamples = 0;
  #trimmedSamples = 0;
  #lastEndSample = Number.POSITIVE_INFINITY;

  constructor(streamIndex: number, stream: AudioStream) {
    this.#streamIndex = streamIndex;
    this.#layout = pcmLayout(stream);
  }

  get endFlicks(): number {
    return samplesToFlicks(this.#nextSample, this.#layout.sampleRate);
  }

  *add(startFlicks: number, data: Buffer): Generator<Packet> {
    const { sampleRate, blockBytes } = this.#layout;
    const startSample = flicksToSamples(startFlicks, sampleRate);
    this.coverage.add(startFlicks, samplesToFlicks(data.length / blockBytes, sampleRate));
    const offsetSeconds = toSeconds(this.coverage.startFlicks + this.coverage.gapFlicks);
    if (offsetSeconds - (this.stretches.at(-1) as ClockStretch).offsetSeconds > LEAST_OFFSET_SECONDS) {
      this.stretches.push({ startSeconds: toSeconds(startFlicks) - offsetSeconds, offsetSeconds });
    }
    if (startSample - this.#lastEndSample > JITTER_SECONDS * sampleRate) {
      this.firstHoleFlicks ??= samplesToFlicks(this.#lastEndSample, sampleRate);
    }
    this.#lastEndSample = startSample + data.length / blockBytes;
    const inPlace = this.#isNear(startSample, this.#nextSample + this.#waitingSamples);
    this.#waiting.push({ startSample, data });
    this.#waitingSamples += data.length / blockBytes;
    if (inPlace && (this.#nextSample > 0 || this.#waiting.length === 1)) {
      for (const waiting of this.#takeWaiting()) yield* this.#emit(waiting.data);
      this.#trimmedSamples = 0;
    } else if (this.#waitingSamples > JITTER_SECONDS * sampleRate) {
      yield* this.flush();
    }
  }

  /** Places every waiting packet where its timestamp says. */
  *flush(): Generator<Packet> {
    for (const { startSample, data } of this.#takeWaiting()) {
      if (this.#isNear(startSample, this.#nextSample)) {
        yield* this.#emit(data);
        continue;
      }
      yield* this.#silenceUntil(startSample);
      const rest = data.subarray((this.#nextSample - startSample) * this.#layout.blockBytes);
      if (this.#nextSample > 0) this.#noteTrimmed((data.length - rest.length) / this.#layout.blockBytes);
      if (rest.length === 0) continue;
      // A muxer moves timestamps that stand still on by a tick each, so a sample that is left proves little.
      this.#trimmedSamples = Math.max(0, this.#trimmedSamples - rest.length / this.#layout.blockBytes);
      yield* this.#emit(rest);
    }
  }

  /** No more packets will come for the time before `flicks`. */
  *fillUntil(flicks: number): Generator<Packet> {
    const sample = flicksToSamples(flicks, this.#layout.sampleRate);
    if (sample <= this.#nextSample + this.#waitingSamples) return;
    yield* this.flush();
    yield* this.#silenceUntil(sample);
  }

  /** Emits what has been gathered, however short. */
  *finish(): Generator<Packet> {
    const [first, ...rest] = this.#gathered.splice(0);
    if (!first) return;
    const pts = this.#emittedSamples;
    this.#emittedSamples = this.#nextSample;
    const data = rest.length > 0 ? Buffer.concat([first, ...rest]) : first;
    yield { kind: 'packet', streamIndex: this.#streamIndex, pts, keyframe: true, data };
  }

  #isNear(sample: number, expectedSample: number): boolean {
    return Math.abs(sample - expectedSample) <= TOLERANCE_SECONDS * this.#layout.sampleRate;
  }

  #takeWaiting(): Waiting[] {
    this.#waitingSamples = 0;
    return this.#waiting.splice(0);
  }

  #noteTrimmed(samples: number): void {
    this.#trimmedSamples += samples;
    if (this.#trimmedSamples <= MAX_OVERLAP_SECONDS * this.#layout.sampleRate) return;
    throw new CutError(
      'AUDIO_OUT_OF_ORDER',
      `near ${toSeconds(this.endFlicks).toFixed(1)} s the sound runs backward, or is stored too far from its picture`,
    );
  }

  *#silenceUntil(sample: number): Generator<Packet> {
    const { sampleRate, blockBytes } = this.#layout;
    while (this.#nextSample < sample) {
      // Every packet is a view of this one buffer, so a hole of hours takes no memory.
      this.#silence ??= Buffer.alloc(Math.ceil(sampleRate / 2) * blockBytes);
      yield* this.#emit(this.#silence.subarray(0, (sample - this.#nextSample) * blockBytes));
    }
  }

  *#emit(data: Buffer): Generator<Packet> {
    this.#gathered.push(data);
    this.#nextSample += data.length / this.#layout.blockBytes;
    if (this.#nextSample - this.#emittedSamples >= PACKET_SECONDS * this.#layout.sampleRate) yield* this.finish();
  }
}
