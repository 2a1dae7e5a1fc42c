import { toS16le } from '@hushcut/cut/internal';
import { DEFAULT_THRESHOLD_DB, shiftedEdits } from '@hushcut/decide/internal';
import type { AudioStream, NutItem } from '@hushcut/nut';
import { quantile, Series, StepTransform } from '@hushcut/pcm/internal';
import { LevelMeter } from '@hushcut/silence';
import { type CutList, type TimeSpan, toFlicks } from '@hushcut/timeline';
import type { Task } from '../job/task.js';
import type { NumberedTrack } from '../job/tracks.js';

/** Less is a click, whose loss gets no warning. */
const LEAST_LOST_SECONDS = 0.2;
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

/** For each block, the level that a track would have if it only echoed `source`, as loud as it usually does. */
function echoLevels(dbs: Int16Array, source: Int16Array): Int16Array {
  // An echo may be a little late.
  const near = dbs.map((_, block) => Math.max(...[-1, 0, 1].map((step) => source[block + step] ?? LOWEST_DB)));
  const loudDb = near.reduce((most, db) => Math.max(most, db), LOWEST_DB) - LOUD_RANGE_DB;
  const gains = dbs.map((db, block) => db - (source[block] ?? LOWEST_DB));
  const loudGains = gains.filter((_, block) => (source[block] ?? LOWEST_DB) >= loudDb);
  const gainDb = quantile(loudGains, 0.5) ?? LOWEST_DB;
  return near.map((db) => db + gainDb);
}

/** How much sound a track has outside the `spared` spans that is neither its steady noise nor an echo of one that was heard. */
function lostSeconds(
  dbs: Int16Array,
  heard: readonly Int16Array[],
  spared: readonly TimeSpan[],
  thresholdDb: number,
): number {
  const echoes = heard.map((source) => echoLevels(dbs, source));
  const leastDb = Math.max(thresholdDb, (quantile(dbs, 0.05) ?? LOWEST_DB) + CLEAR_DB);
  const isOwnSound = (db: number, block: number): boolean =>
    db >= Math.max(leastDb, ...echoes.map((echo) => (echo[block] as number) + CLEAR_DB));
  const isSpared = new Uint8Array(dbs.length);
  for (const { start, end } of spared)
    isSpared.fill(1, Math.floor(start / BLOCK_SECONDS), Math.ceil(end / BLOCK_SECONDS));
  return dbs.filter((db, block) => !isSpared[block] && isOwnSound(db, block)).length * BLOCK_SECONDS;
}

/** What stays at its speed, and what the user asked to cut. Undefined if no pause was cut. */
function sparedSpans(task: Task, cuts: CutList): TimeSpan[] | undefined {
  const edits = shiftedEdits(task.edits, toFlicks(task.zeroSeconds));
  if (edits.cutList || edits.invert) return undefined;
  const cutWords = (edits.transcript?.words ?? [])
    .filter(({ isCut }) => isCut)
    .map(({ startSeconds, endSeconds }) => ({ start: startSeconds, end: endSeconds }));
  return [...cuts.keep.filter(({ speed = 1 }) => speed === 1), ...(edits.cut ?? []), ...cutWords];
}

/** Passes aligned packets on, and learns what cuts would take from the tracks that do not decide them. */
export class UnheardSound extends StepTransform<NutItem, NutItem> {
  readonly #listened: readonly NumberedTrack[];
  readonly #unlistened: readonly NumberedTrack[];
  readonly #levels = new Map<number, BlockLevels>();

  constructor(listened: readonly NumberedTrack[], unlistened: readonly NumberedTrack[]) {
    super();
    this.#listened = listened;
    this.#unlistened = unlistened;
  }

  protected step(item: NutItem): NutItem[] {
    if (item.kind === 'packet') this.#levels.get(item.streamIndex)?.add(item.data);
    else
      for (const { streamIndex } of [...this.#listened, ...this.#unlistened])
        this.#levels.set(streamIndex, new BlockLevels(item.streams[streamIndex] as AudioStream));
    return [item];
  }

  /** After the pass: warns of sound of their own that the pauses took from those tracks. */
  warn(task: Task, cuts: CutList): void {
    const spared = sparedSpans(task, cuts);
    if (!spared) return;
    // Sound above the default threshold counts, however high the threshold of the tracks that were heard.
    const { thresholdDb } = task.settings;
    const leastDb = Math.min(DEFAULT_THRESHOLD_DB, typeof thresholdDb === 'number' ? thresholdDb : 0);
    const dbsOf = ({ streamIndex }: NumberedTrack): Int16Array =>
      this.#levels.get(streamIndex)?.dbs.toArray() ?? new Int16Array();
    const losses = this.#unlistened.flatMap((each) => {
      const seconds = lostSeconds(dbsOf(each), this.#listened.map(dbsOf), spared, leastDb);
      return seconds >= LEAST_LOST_SECONDS ? `${seconds.toFixed(1)} s of sound from audio track ${each.track}` : [];
    });
    if (losses.length === 0) return;
    const cause = `the cuts take ${losses.join(' and ')} of ${task.source.name}, which was not listened to`;
    const text = `${cause}.\nTo keep that, name no track: leave out -a, or audioTracks in a program.`;
    task.onMessage?.({ level: 'warning', code: 'UNHEARD_SOUND', text });
  }
}
