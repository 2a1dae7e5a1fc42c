import { Transform, type TransformCallback } from 'node:stream';
import { pcmLayout } from '@hushcut/cut';
import type { AudioStream, NutItem, Packet } from '@hushcut/nut';
import { Limiter } from './limiter.js';

/** What is done to one track. */
export interface Levelling {
  readonly gainDb: number;
  /** The highest true peak. */
  readonly ceilingDb: number;
}

export const fromDb = (db: number): number => 10 ** (db / 20);

class Track {
  /** The largest sample so far, before the gain. */
  peak = 0;
  readonly #layout: ReturnType<typeof pcmLayout>;
  readonly #gain: number;
  readonly #limiter: Limiter;
  /** All of the next packet but its data. */
  #next: Packet | undefined;

  constructor(stream: AudioStream, { gainDb, ceilingDb }: Levelling) {
    this.#layout = pcmLayout(stream);
    this.#gain = fromDb(gainDb);
    this.#limiter = new Limiter(fromDb(ceilingDb), stream.sampleRate, stream.channels);
  }

  add(packet: Packet): Packet[] {
    const { format } = this.#layout;
    const samples = new Float32Array(packet.data.length / format.bytes);
    for (let i = 0; i < samples.length; i++) {
      const sample = format.read(packet.data, i * format.bytes);
      if (Math.abs(sample) > this.peak) this.peak = Math.abs(sample);
      samples[i] = sample * this.#gain;
    }
    this.#next ??= packet;
    return this.#toPackets(this.#limiter.add(samples));
  }

  finish(): Packet[] {
    return this.#toPackets(this.#limiter.finish());
  }

  #toPackets(samples: Float32Array): Packet[] {
    const { format, channels } = this.#layout;
    if (!this.#next || samples.length === 0) return [];
    const packet = { ...this.#next, data: Buffer.allocUnsafe(samples.length * format.bytes) };
    for (let i = 0; i < samples.length; i++) format.write(packet.data, i * format.bytes, samples[i] as number);
    this.#next = { ...packet, pts: packet.pts + samples.length / channels };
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

  /** Each track's largest sample so far, before the gain. */
  get peaks(): number[] {
    return Array.from(this.#tracks.values(), ({ peak }) => peak);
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
