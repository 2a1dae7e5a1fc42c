import type { AudioStream, Packet } from '@hushcut/nut';
import type { Segment, TimeMap } from '@hushcut/timeline';
import { flicksToSamples } from '../clock.js';
import { JoinFader } from './join-fader.js';
import { type PcmLayout, pcmLayout } from './pcm.js';
import { SampleQueue } from './sample-queue.js';

/** Cuts one gapless PCM track at the instants of a time map, to the sample. */
export class AudioCutter {
  readonly #streamIndex: number;
  readonly #map: TimeMap;
  readonly #layout: PcmLayout;
  readonly #source: SampleQueue;
  readonly #fader: JoinFader;
  #segmentIndex = 0;
  #insideSegment = false;
  #samplesTaken = 0;
  #nextPts: number;

  constructor(streamIndex: number, stream: AudioStream, map: TimeMap, originSeconds: number) {
    this.#streamIndex = streamIndex;
    this.#map = map;
    this.#layout = pcmLayout(stream);
    this.#source = new SampleQueue(this.#layout.blockBytes);
    this.#fader = new JoinFader(this.#layout);
    this.#nextPts = originSeconds * stream.sampleRate;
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
      if (!segment || !this.#cut(segment, chunks) || segment.endFlicks === this.#map.settledFlicks) break;
      this.#segmentIndex++;
      this.#insideSegment = false;
    }
    if (ended) chunks.push(...this.#fader.finish());
    return chunks.map((data) => this.#toPacket(data));
  }

  /** Tells whether all of the segment, as far as it is known, has been taken. */
  #cut(segment: Segment, chunks: Buffer[]): boolean {
    if (!this.#insideSegment) {
      if (!this.#source.skipTo(this.#toSamples(segment.startFlicks))) return false;
      this.#insideSegment = true;
      chunks.push(...this.#fader.join());
    }
    // Counted from the running total, so that rounding never adds up across cuts.
    const missing = this.#toSamples(segment.outputEndFlicks) - this.#samplesTaken;
    const available = Math.min(missing, this.#source.heldSamples);
    for (const chunk of this.#fader.add(this.#source.take(available))) chunks.push(chunk);
    this.#samplesTaken += available;
    return available === missing;
  }

  #toSamples(flicks: number): number {
    return flicksToSamples(flicks, this.#layout.sampleRate);
  }

  #toPacket(data: Buffer): Packet {
    const pts = this.#nextPts;
    this.#nextPts += data.length / this.#layout.blockBytes;
    return { kind: 'packet', streamIndex: this.#streamIndex, pts, keyframe: true, data };
  }
}
