import { Transform, type TransformCallback } from 'node:stream';
import { pcmLayout } from '@hushcut/cut/internal';
import type { AudioStream, NutItem, Packet } from '@hushcut/nut';
import { fromFloats, toFloats } from '@hushcut/pcm';
import { fromDb, type Levelling } from './gain.js';
import { Limiter } from './limiter.js';

class Track {
  readonly #stream: AudioStream;
  readonly #gain: number;
  readonly #limiter: Limiter;
  /** All of the next packet but its data. */
  #next: Packet | undefined;

  constructor(stream: AudioStream, { gainDb, ceilingDb }: Levelling) {
    this.#stream = stream;
    this.#gain = fromDb(gainDb);
    this.#limiter = new Limiter(fromDb(ceilingDb), stream.sampleRate, stream.channels);
  }

  add(packet: Packet): Packet[] {
    this.#next ??= packet;
    return this.#toPackets(this.#limiter.add(toFloats(packet.data, pcmLayout(this.#stream), this.#gain)));
  }

  finish(): Packet[] {
    return this.#toPackets(this.#limiter.finish());
  }

  #toPackets(samples: Float32Array): Packet[] {
    if (!this.#next || samples.length === 0) return [];
    const packet = { ...this.#next, data: fromFloats(samples, pcmLayout(this.#stream)) };
    this.#next = { ...packet, pts: packet.pts + samples.length / this.#stream.channels };
    return [packet];
  }
}

/** Gives each PCM track of a cutter's output one steady gain, and limits its peaks. Video passes as it is. */
export class Leveller extends Transform {
  readonly #levellings: readonly Levelling[];
  readonly #tracks = new Map<number, Track>();

  /** One entry for each audio stream. */
  constructor(levellings: readonly Levelling[]) {
    super({ objectMode: true, highWaterMark: 2 });
    this.#levellings = levellings;
  }

  override _transform(item: NutItem, _encoding: BufferEncoding, done: TransformCallback): void {
    for (const [index, stream] of item.kind === 'header' ? item.streams.entries() : []) {
      const levelling = this.#levellings[this.#tracks.size];
      if (stream.type === 'audio' && levelling) this.#tracks.set(index, new Track(stream, levelling));
    }
    const levelled = item.kind === 'packet' ? this.#tracks.get(item.streamIndex)?.add(item) : undefined;
    for (const each of levelled ?? [item]) this.push(each);
    done();
  }

  override _flush(done: TransformCallback): void {
    for (const track of this.#tracks.values()) for (const packet of track.finish()) this.push(packet);
    done();
  }
}
