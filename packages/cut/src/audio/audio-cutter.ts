import type { AudioStream, Packet } from '@hushcut/nut';
import { fromFloats, type PcmLayout, Stretcher, toFloats } from '@hushcut/pcm';
import { JoinFader, SampleQueue } from '@hushcut/pcm/internal';
import type { Segment, TimeMap } from '@hushcut/timeline';
import { flicksToSamples, OUTPUT_ORIGIN_SECONDS } from '../clock.js';
import { pcmLayout, pcmPacker } from './pcm.js';

/** Cuts one gapless PCM track at the instants of a time map, to the sample. */
export class AudioCutter {
  readonly #map: TimeMap;
  readonly #layout: PcmLayout;
  readonly #source: SampleQueue;
  readonly #fader: JoinFader;
  readonly #toPacket: (data: Buffer) => Packet;
  #segmentIndex = 0;
  #insideSegment = false;
  #stretcher: Stretcher | undefined;
  #samplesTaken = 0;

  constructor(streamIndex: number, stream: AudioStream, map: TimeMap) {
    this.#map = map;
    this.#layout = pcmLayout(stream);
    this.#source = new SampleQueue(this.#layout.blockBytes);
    this.#fader = new JoinFader(this.#layout);
    this.#toPacket = pcmPacker(streamIndex, this.#layout, OUTPUT_ORIGIN_SECONDS);
  }

  get heldBytes(): number {
    return this.#source.heldSamples * this.#layout.blockBytes;
  }

  add(packet: Packet): void {
    this.#source.add(packet.data);
  }

  /** Returns the output that the map now settles. With `ended`, the map and the track are complete. */
  advance(ended: boolean): Packet[] {
    // Rounding can ask each segment for one sample more than the source has.
    if (ended) this.#source.add(Buffer.alloc(2 * this.#layout.blockBytes));
    const chunks: Buffer[] = [];
    for (;;) {
      const segment = this.#map.segments[this.#segmentIndex];
      if (!segment) this.#source.skipTo(this.#toSamples(this.#map.settledFlicks));
      const mayGrow = segment?.endFlicks === this.#map.settledFlicks && !ended;
      if (!segment || !this.#cut(segment, mayGrow, chunks) || mayGrow) break;
      this.#segmentIndex++;
      this.#insideSegment = false;
    }
    if (ended) chunks.push(...this.#fader.finish());
    return chunks.map((data) => this.#toPacket(data));
  }

  /** Tells whether all of the segment, as far as it is known, has been taken. */
  #cut(segment: Segment, mayGrow: boolean, chunks: Buffer[]): boolean {
    const source = this.#source;
    if (!this.#insideSegment) {
      if (!source.skipTo(this.#toSamples(segment.startFlicks))) return false;
      this.#insideSegment = true;
      this.#stretcher = segment.speed === 1 ? undefined : new Stretcher(this.#layout, segment.speed);
      chunks.push(...this.#fader.join());
    }
    // Counted from the running total, so that rounding never adds up across cuts.
    const missing = this.#toSamples(segment.outputEndFlicks) - this.#samplesTaken;
    let taken: Buffer[];
    if (this.#stretcher) {
      const endSample = this.#toSamples(segment.endFlicks);
      for (const pcm of source.take(endSample - source.startSample)) this.#stretcher.hold(toFloats(pcm, this.#layout));
      const blocks = this.#stretcher.take(missing, !mayGrow && source.startSample >= endSample);
      taken = blocks.map((block) => fromFloats(block, this.#layout));
    } else {
      taken = source.take(missing);
    }
    const takenSamples = taken.reduce((sum, { length }) => sum + length, 0) / this.#layout.blockBytes;
    for (const chunk of this.#fader.add(taken)) chunks.push(chunk);
    this.#samplesTaken += takenSamples;
    return takenSamples === missing;
  }

  #toSamples(flicks: number): number {
    return flicksToSamples(flicks, this.#layout.sampleRate);
  }
}
