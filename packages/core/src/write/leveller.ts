import { Transform, type TransformCallback } from 'node:stream';
import { pcmLayout } from '@hushcut/cut/internal';
import type { Message } from '@hushcut/ffmpeg';
import { isLosslessEncoder } from '@hushcut/ffmpeg/internal';
import { type FoundLevelling, type Levelling, Limiter } from '@hushcut/loudness';
import { findLevelling, type LoudnessBlocks } from '@hushcut/loudness/internal';
import type { AudioStream, NutItem, Packet } from '@hushcut/nut';
import { fromFloats, type PcmLayout, toAmplitude, toFloats } from '@hushcut/pcm';
import type { TimeMap } from '@hushcut/timeline';

/** True peaks stay under -1 dB. Meters differ a little, and a lossy encoder adds peaks of its own. */
const CEILING_DB = { lossless: -1.2, lossy: -2.5 };
/** At the rates used for speech, LAME and Opus give up to half an LU less than they get; at high ones, nothing less. */
const CODING_LOSS_LU = 0.25;
/** The gain falls short only at its limit, where the estimate is least sure. So any shortfall is told. */
const TOLERANCE_LU = 0.05;

export const ceilingDbFor = (encoder: string): number =>
  isLosslessEncoder(encoder) ? CEILING_DB.lossless : CEILING_DB.lossy;

/** The gain that brings a track's kept sound to the loudness, once it is encoded. */
export function levellingFor(
  blocks: LoudnessBlocks,
  cuts: TimeMap,
  { loudnessLufs, encoder, isOneOfSeveral }: { loudnessLufs: number; encoder: string; isOneOfSeveral: boolean },
): FoundLevelling {
  const aimLufs = loudnessLufs + (/mp3|opus/.test(encoder) ? CODING_LOSS_LU : 0);
  return findLevelling(blocks, cuts, { loudnessLufs: aimLufs, ceilingDb: ceilingDbFor(encoder), isOneOfSeveral });
}

export function describeLevelling(name: string, found: FoundLevelling, loudnessLufs: number): Message[] {
  const { sourceLufs, gainDb, shortLu } = found;
  const warning = (text: string): Message => ({ level: 'warning', text: `${name} ${text}` });
  if (Number.isNaN(sourceLufs)) return [warning('is too quiet or too short to measure, so its level is left alone.')];
  const info: Message = { level: 'info', text: `${name}: ${sourceLufs.toFixed(1)} LUFS, gain ${gainDb.toFixed(1)} dB` };
  if (!(shortLu > TOLERANCE_LU)) return [info];
  return [info, warning(`may stay ${shortLu.toFixed(1)} LU under ${loudnessLufs} LUFS.\nAsk for a lower loudness.`)];
}

class Track {
  readonly #layout: PcmLayout;
  /** Applied as the samples are read, which spares a pass over them. */
  readonly #gain: number;
  readonly #limiter: Limiter;
  /** All of the next packet but its data. */
  #next: Packet | undefined;

  constructor(stream: AudioStream, { gainDb, ceilingDb }: Levelling) {
    this.#gain = toAmplitude(gainDb);
    this.#layout = pcmLayout(stream);
    this.#limiter = new Limiter({ ...this.#layout, ceilingDb });
  }

  add(packet: Packet): Packet[] {
    this.#next ??= packet;
    return this.#limiter.add(toFloats(packet.data, this.#layout, this.#gain)).map((block) => this.#toPacket(block));
  }

  finish(): Packet[] {
    return this.#limiter.finish().map((block) => this.#toPacket(block));
  }

  #toPacket(samples: Float32Array): Packet {
    const packet = { ...(this.#next as Packet), data: fromFloats(samples, this.#layout) };
    this.#next = { ...packet, pts: packet.pts + samples.length / this.#layout.channels };
    return packet;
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
