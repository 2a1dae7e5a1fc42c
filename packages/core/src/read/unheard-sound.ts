import { Transform, type TransformCallback } from 'node:stream';
import { toS16le } from '@hushcut/cut/internal';
import type { AudioStream, NutItem } from '@hushcut/nut';
import { Series } from '@hushcut/pcm/internal';
import { LevelMeter } from '@hushcut/silence';
import type { TimeSpan } from '@hushcut/timeline';

/** Less is a click, whose loss gets no warning. */
export const LEAST_LOST_SECONDS = 0.2;
/** Over this long, steady noise wavers by less than `CLEAR_DB`. */
const BLOCK_SECONDS = 0.1;
const WINDOWS_PER_BLOCK = 10;
const CLEAR_DB = 8;
/** How far under its loudest a track still counts as sounding. */
const LOUD_RANGE_DB = 20;
const LOWEST_DB = -120;

/** A track's level, block by block, in whole dB. */
class BlockLevels {
  readonly dbs = new Series(Int16Array);
  readonly #stream: AudioStream;
  readonly #meter: LevelMeter;
  #power = 0;
  #windowCount = 0;

  constructor(stream: AudioStream) {
    this.#stream = stream;
    this.#meter = new LevelMeter({ sampleRate: stream.sampleRate, channels: stream.channels, highPass: true });
  }

  add(pcm: Buffer): void {
    for (const { db } of this.#meter.measure(toS16le(this.#stream, pcm))) {
      this.#power += 10 ** (db / 10);
      if (++this.#windowCount % WINDOWS_PER_BLOCK > 0) continue;
      this.dbs.push(Math.max(LOWEST_DB, Math.round(10 * Math.log10(this.#power / WINDOWS_PER_BLOCK))));
      this.#power = 0;
    }
  }
}

const quantile = (dbs: Int16Array, share: number): number =>
  dbs.toSorted()[Math.floor(share * dbs.length)] ?? LOWEST_DB;

/** For each block, the level that a track would have if it only echoed `source`, as loud as it usually does. */
function echoLevels(dbs: Int16Array, source: Int16Array): Int16Array {
  // An echo may be a little late.
  const near = dbs.map((_, block) => Math.max(...[-1, 0, 1].map((step) => source[block + step] ?? LOWEST_DB)));
  const loudDb = near.reduce((most, db) => Math.max(most, db), LOWEST_DB) - LOUD_RANGE_DB;
  const gains = dbs.map((db, block) => db - (source[block] ?? LOWEST_DB));
  const gainDb = quantile(
    gains.filter((_, block) => (source[block] ?? LOWEST_DB) >= loudDb),
    0.5,
  );
  return near.map((db) => db + gainDb);
}

/** Which blocks of a track hold a sound that is neither its own steady noise nor an echo of a track that was heard. */
function ownSound(dbs: Int16Array, heard: readonly Int16Array[], thresholdDb: number): (block: number) => boolean {
  const echoes = heard.map((source) => echoLevels(dbs, source));
  const leastDb = Math.max(thresholdDb, quantile(dbs, 0.05) + CLEAR_DB);
  return (block) =>
    (dbs[block] as number) >= Math.max(leastDb, ...echoes.map((echo) => (echo[block] as number) + CLEAR_DB));
}

/** Passes aligned packets on, and learns what cuts would take from the tracks that do not decide them. */
export class UnheardSound extends Transform {
  readonly #streamIndexes: readonly number[];
  readonly #levels = new Map<number, BlockLevels>();

  /** Takes the places in the header of all the PCM. */
  constructor(streamIndexes: readonly number[]) {
    super({ objectMode: true, highWaterMark: 2 });
    this.#streamIndexes = streamIndexes;
  }

  override _transform(item: NutItem, _encoding: BufferEncoding, done: TransformCallback): void {
    if (item.kind === 'packet') this.#levels.get(item.streamIndex)?.add(item.data);
    else for (const at of this.#streamIndexes) this.#levels.set(at, new BlockLevels(item.streams[at] as AudioStream));
    done(null, item);
  }

  /** After the pass: how much sound of its own a stream has outside the `spared` spans. */
  lostSeconds(streamIndex: number, heard: readonly number[], spared: readonly TimeSpan[], thresholdDb: number): number {
    const dbsOf = (index: number): Int16Array => this.#levels.get(index)?.dbs.toArray() ?? new Int16Array();
    const dbs = dbsOf(streamIndex);
    const isSound = ownSound(dbs, heard.map(dbsOf), thresholdDb);
    const isSpared = new Uint8Array(dbs.length);
    for (const { start, end } of spared)
      isSpared.fill(1, Math.floor(start / BLOCK_SECONDS), Math.ceil(end / BLOCK_SECONDS));
    return dbs.filter((_, block) => !isSpared[block] && isSound(block)).length * BLOCK_SECONDS;
  }
}
