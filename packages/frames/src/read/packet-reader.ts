import { open } from 'node:fs/promises';
import type { IndexedPacket, VideoIndex } from '@hushcut/ffmpeg/internal';
import { NutDemuxer, type NutItem, type VideoStream } from '@hushcut/nut';
import { ORIGIN_SECONDS, readerArgs } from '../args.js';
import type { Runner } from '../runner.js';
import { packetSeconds } from '../timeline.js';
import { readerRuns, type Stretch } from './stretches.js';

/** Some containers seek by decode time, which is at most this many packets behind. */
const SEEK_MARGIN_PACKETS = 17;

/** A packet's bytes, with its place in decode order. */
interface ReadPacket {
  readonly stream: VideoStream;
  readonly position: number;
  readonly data: Buffer;
}

/** Fetches stretches of packets: from an MP4 file by their offsets, and otherwise through an ffmpeg that seeks. */
export class PacketReader {
  readonly #source: VideoIndex;
  readonly #runner: Runner;
  /** Present while offsets are believed to hold. */
  #path: string | undefined;
  /** Present once they have been seen to. */
  #stream: VideoStream | undefined;

  constructor(source: VideoIndex, runner: Runner) {
    this.#source = source;
    this.#runner = runner;
    const hasOffsets = source.packets.every(({ offsetBytes }) => offsetBytes !== undefined);
    if (source.format.name.includes('mp4') && hasOffsets) this.#path = source.path;
  }

  /** How many processes `read` would start. */
  processCount(stretches: readonly Stretch[]): number {
    if (this.#path) return this.#stream ? 0 : 1;
    return readerRuns(this.#source.packets, stretches).length;
  }

  /** Throws if what it finds is not what the index lists. */
  async *read(stretches: readonly Stretch[], signal: AbortSignal): AsyncGenerator<ReadPacket> {
    if (this.#path && !this.#stream) await this.#checkOffsets(this.#path, signal);
    if (this.#path && this.#stream) yield* this.#fromFile(this.#path, this.#stream, stretches);
    else for (const run of readerRuns(this.#source.packets, stretches)) yield* this.#fromFfmpeg(run, signal);
  }

  /** Learns the stream's header from ffmpeg, and whether its first packet is the bytes at that packet's offset. */
  async #checkOffsets(path: string, signal: AbortSignal): Promise<void> {
    const opening = [{ first: 0, last: 0 }];
    for await (const { stream, data } of this.#fromFfmpeg(opening, signal)) {
      for await (const stored of this.#fromFile(path, stream, opening)) {
        if (stored.data.equals(data)) this.#stream = stream;
        else this.#path = undefined;
      }
    }
  }

  async *#fromFile(path: string, stream: VideoStream, stretches: readonly Stretch[]): AsyncGenerator<ReadPacket> {
    const file = await open(path);
    try {
      for (const { first, last } of stretches) {
        for (let position = first; position <= last; position++) {
          const { sizeBytes, offsetBytes } = this.#source.packets[position] as IndexedPacket;
          const { buffer: data, bytesRead } = await file.read(Buffer.allocUnsafe(sizeBytes), 0, sizeBytes, offsetBytes);
          if (bytesRead < sizeBytes) throw new Error('the file is shorter than its index');
          yield { stream, position, data };
        }
      }
    } finally {
      await file.close();
    }
  }

  async *#fromFfmpeg(run: readonly Stretch[], signal: AbortSignal): AsyncGenerator<ReadPacket> {
    const source = this.#source;
    const { num, den } = source.stream.timeBase ?? { num: 1, den: 1 };
    const { first: start } = run[0] as Stretch;
    const fromSeconds = start > SEEK_MARGIN_PACKETS ? packetSeconds(source, start - SEEK_MARGIN_PACKETS) : 0;
    const args = readerArgs(source, fromSeconds, run.at(-1)?.last === 0 ? 1 : undefined);
    let stream: VideoStream | undefined;
    let [position, stretchIndex] = [start, 0];
    for await (const item of this.#runner.stream<NutItem>(args, new NutDemuxer(), { signal })) {
      if (item.kind === 'header') stream = item.streams[0] as VideoStream;
      if (item.kind === 'header' || !stream) continue;
      const storedSeconds = (item.pts * stream.timeBase.num) / stream.timeBase.den - ORIGIN_SECONDS;
      const lateTicks = Math.round((storedSeconds * den) / num) - (source.packets[position]?.pts ?? 0);
      if (position === start && lateTicks < 0) continue;
      if (lateTicks !== 0) break;
      const { first, last } = run[stretchIndex] as Stretch;
      if (position >= first) yield { stream, position, data: item.data };
      if (position++ === last && ++stretchIndex === run.length) return;
    }
    throw new Error(`a seek did not find the packet at ${packetSeconds(source, position).toFixed(3)} s`);
  }
}
