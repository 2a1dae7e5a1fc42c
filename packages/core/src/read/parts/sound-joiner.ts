import { pcmLayout } from '@hushcut/cut/internal';
import type { AudioStream, Packet } from '@hushcut/nut';
import { ROUNDING_SECONDS } from './part-spans.js';

/** A longer hole at the end of a part is left for the aligner to fill. */
const MAX_FILLED_SECONDS = 1;

/** Lays one track's PCM from part after part on one clock, so that no sample is there twice. */
export class SoundJoiner {
  readonly stream: AudioStream;
  readonly blockBytes: number;
  readonly #streamIndex: number;
  /** Where the sound that has been emitted ends. */
  #endSample: number | undefined;
  #fromSample = 0;
  #untilSample = 0;
  #shiftSamples = 0;
  /** Where the part's next packet starts, if it has given one. */
  #nextSample: number | undefined;
  /** Present while the part's first sound waits to be replaced. */
  #held: { readonly seconds: number; readonly data: Buffer }[] | undefined;
  #replacement: Buffer = Buffer.alloc(0);

  constructor(streamIndex: number, stream: AudioStream) {
    this.#streamIndex = streamIndex;
    this.stream = stream;
    this.blockBytes = pcmLayout(stream).blockBytes;
  }

  /** How far the part's sound has run past its place. */
  get overrunSeconds(): number {
    return ((this.#nextSample ?? 0) - this.#untilSample) / this.stream.sampleRate;
  }

  /** A part follows, to be cut off at `untilSeconds`. If it `awaitsOpening`, nothing comes out until `open`. */
  begin(untilSeconds: number, awaitsOpening: boolean): void {
    this.#fromSample = this.#endSample ?? 0;
    this.#untilSample = Math.round(untilSeconds * this.stream.sampleRate);
    this.#shiftSamples = 0;
    this.#nextSample = undefined;
    this.#held = awaitsOpening ? [] : undefined;
    this.#replacement = Buffer.alloc(0);
  }

  /** Gives the PCM that takes the place of the part's first. */
  *open(replacement: Buffer): Generator<Packet> {
    const held = this.#held ?? [];
    this.#held = undefined;
    this.#replacement = replacement;
    for (const { seconds, data } of held) yield* this.add(seconds, data);
  }

  /** Takes a packet of the part, with its time on the joined clock. */
  *add(seconds: number, pcm: Buffer): Generator<Packet> {
    if (this.#held) return void this.#held.push({ seconds, data: pcm });
    const isFirst = this.#nextSample === undefined;
    const sample = this.#place(seconds);
    const sampleCount = pcm.length / this.blockBytes;
    this.#nextSample = sample + sampleCount;
    const gapSamples = sample - (this.#endSample ?? sample);
    if (isFirst && gapSamples > 0 && gapSamples < MAX_FILLED_SECONDS * this.stream.sampleRate) {
      yield this.#packet(sample - gapSamples, Buffer.alloc(gapSamples * this.blockBytes));
    }
    const data = this.#replaced(pcm);
    const from = Math.max(0, this.#fromSample - sample);
    const until = Math.min(sampleCount, this.#untilSample + this.#shiftSamples - sample);
    if (until > from) yield this.#packet(sample + from, data.subarray(from * this.blockBytes, until * this.blockBytes));
  }

  /** A packet that only rounding sets off the one before follows it exactly. */
  #place(seconds: number): number {
    const stated = Math.round(seconds * this.stream.sampleRate) + this.#shiftSamples;
    const expected = this.#nextSample ?? this.#endSample ?? stated;
    if (Math.abs(stated - expected) > ROUNDING_SECONDS * this.stream.sampleRate) return stated;
    if (this.#nextSample === undefined) this.#shiftSamples = expected - stated;
    return expected;
  }

  #replaced(pcm: Buffer): Buffer {
    if (this.#replacement.length === 0) return pcm;
    const opening = this.#replacement.subarray(0, pcm.length);
    this.#replacement = this.#replacement.subarray(opening.length);
    return Buffer.concat([opening, pcm.subarray(opening.length)]);
  }

  #packet(pts: number, data: Buffer): Packet {
    this.#endSample = pts + data.length / this.blockBytes;
    return { kind: 'packet', streamIndex: this.#streamIndex, pts, keyframe: true, data };
  }
}
