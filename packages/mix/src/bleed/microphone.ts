import { type PcmFormat, toAmplitude } from '@hushcut/pcm';
import { type GainJudge, quantile, range, spreadOf } from '@hushcut/pcm/internal';
import { BANDS, bandMeter, frameSamples, WHOLE } from './band-meter.js';

/** In frames of 20 ms: a block is judged by what lies around it. */
const BLOCK = 50;
const BEFORE = 300;
const AFTER = 60;
/** In frames: another microphone that is this late counts as silent. */
const PATIENCE = 500;
/** In frames: a microphone is open before and after a sound of its own, and takes this long to open or close. */
const OPEN_BEFORE = 4;
const OPEN_AFTER = 8;
const FADE = 3;
const HOLD_DB = 24;
/** The slowest that a room's echo dies away, in a frame. */
const DECAY_DB = 1.5;
/** The fastest that noise is taken to rise, in a block, as speech or music may go on without a pause. */
const NOISE_RISE_DB = 0.5;
/** Only a copy that is this much weaker is held down, so that whoever speaks stays as loud as they were. */
const LEAST_GAP_DB = 5;
/** Until the other speaker has been heard too, a smaller gap than this may come only from the microphones' gains. */
const FIRST_GAP_DB = 9;
/** A voice whose gap is this much under the widest so far is not that of the source's own speaker. */
const GAP_RANGE_DB = 10;
/** It hears a source if the gap between them varies less than this much of the source's level, over enough frames. */
const MOST_UNLIKENESS = 0.8;
/** Unrelated voices may seem alike by this much, over all bands. */
const CHANCE_DB = 8;
const LEAST_FRAMES = 20;
/** Sound stands out by this much from the noise. */
const CLEAR_DB = 8;
/** In one band of one frame, noise goes this far over its floor, and bleed this far over its usual level. */
const NOISE_SPREAD_DB = 10;
const BLEED_SPREAD_DB = 7.5;
/** A frame has a sound of its own if its bands stand out by this much more, in sum. */
const OWN_DB = 3;

/** How much weaker a microphone has a source's speaker. */
interface Bleed {
  readonly gapsDb: readonly number[];
  readonly widestDb: number;
  /** When it was last found. */
  readonly frame: number;
}

interface Frame {
  readonly levels: Float64Array;
  /** The most that may still ring in the room. */
  readonly echoes: Float64Array;
}

const SILENT_DB = -120;
const SILENT = new Float64Array(WHOLE + 1).fill(SILENT_DB);

/** Turns one microphone down wherever all that it has is a weaker copy of what others have. */
export class Microphone implements GainJudge {
  readonly frameLength: number;
  readonly #measure: (frame: Float32Array) => Float64Array;
  /** With itself. */
  readonly #all: readonly Microphone[];
  readonly #frames = new Map<number, Frame>();
  readonly #bleeds = new Map<Microphone, Bleed>();
  #floors: readonly number[] = [];
  #heardCount = 0;
  #judgedCount = 0;

  constructor(format: PcmFormat, all: readonly Microphone[]) {
    this.#measure = bandMeter(format);
    this.frameLength = frameSamples(format.sampleRate) * format.channels;
    this.#all = all;
  }

  hear(frame: Float32Array): number[] {
    const at = this.#heardCount++;
    const levels = this.#measure(frame);
    const echoes = levels.map((db, band) => Math.max(db, this.#echo(at - 1, band) - DECAY_DB));
    this.#frames.set(at, { levels, echoes });
    this.#frames.delete(at - BEFORE - BLOCK - AFTER - 2 * PATIENCE);
    const knownCount = Math.max(at - PATIENCE, Math.min(...this.#all.map((each) => each.#heardCount)));
    return knownCount > this.#judgedCount + BLOCK + AFTER ? this.#judge() : [];
  }

  #level(at: number, band: number): number {
    return (this.#frames.get(at)?.levels ?? SILENT)[band] as number;
  }

  #echo(at: number, band: number): number {
    return (this.#frames.get(at)?.echoes ?? SILENT)[band] as number;
  }

  #quietest(around: readonly number[], band: number): number {
    // Where it was not recording says nothing of its noise.
    const recorded = around.filter((at) => at % 3 === 0 && this.#level(at, WHOLE) > SILENT_DB);
    const dbs = recorded.map((at) => this.#level(at, band));
    return quantile(dbs, 0.05) ?? SILENT_DB;
  }

  /** Notes what it has of a source's speaker, if its levels follow the source's. */
  #learn(source: Microphone, around: readonly number[]): void {
    const widestDb = this.#bleeds.get(source)?.widestDb ?? 0;
    const leastGapDb = Math.max(source.#bleeds.has(this) ? LEAST_GAP_DB : FIRST_GAP_DB, widestDb - GAP_RANGE_DB);
    const leastDb = source.#quietest(around, WHOLE) + 2 * CLEAR_DB;
    const talking = around.filter((at) => {
      const db = source.#level(at, WHOLE);
      const ownDb = Math.max(this.#level(at, WHOLE) + leastGapDb, this.#echo(at, WHOLE) + LEAST_GAP_DB);
      return db > Math.max(leastDb, source.#echo(at, WHOLE) - CLEAR_DB, ownDb);
    });
    if (talking.length < LEAST_FRAMES) return;
    let unlikeness = CHANCE_DB;
    // With much more gain, bleed is louder than its source. But it then stands out less from its noise.
    let fartherDb = 0;
    const gapsDb = this.#floors.map((floorDb, band) => {
      const said = talking.map((at) => source.#echo(at, band));
      const gaps = talking.map((at) => source.#echo(at, band) - this.#echo(at, band));
      const gapDb = quantile(gaps, 0.5) as number;
      if ((quantile(said, 0.5) as number) - gapDb < floorDb + CLEAR_DB) return gapDb;
      unlikeness += spreadOf(gaps) - MOST_UNLIKENESS * spreadOf(said);
      fartherDb += gapDb + floorDb - source.#quietest(around, band) + CLEAR_DB;
      return gapDb;
    });
    if (unlikeness >= 0 || fartherDb < 0) return;
    this.#bleeds.set(source, {
      gapsDb,
      widestDb: Math.max(widestDb, gapsDb[WHOLE] as number),
      frame: this.#judgedCount,
    });
  }

  #judge(): number[] {
    const start = this.#judgedCount;
    this.#judgedCount += BLOCK;
    const around = range(Math.max(0, start - BEFORE), start + BLOCK + AFTER);
    const floors = BANDS.map((band) => {
      const lastDb = this.#floors[band] ?? SILENT_DB;
      return Math.min(this.#quietest(around, band), lastDb > SILENT_DB ? lastDb + NOISE_RISE_DB : Infinity);
    });
    this.#floors = floors;
    for (const source of this.#all) if (source !== this) this.#learn(source, around);
    const sources = [...this.#bleeds].filter(([, { frame }]) => frame > start - BEFORE);
    if (sources.length === 0) return Array(BLOCK).fill(1);

    const excessDb = (at: number, band: number): number => {
      const bleeds = sources.map(([source, { gapsDb }]) => {
        const saidDb = Math.max(source.#echo(at, band), source.#echo(at + 1, band));
        const mostDb = saidDb - (gapsDb[band] as number) + BLEED_SPREAD_DB;
        return band === WHOLE ? Math.min(mostDb, saidDb - LEAST_GAP_DB / 2) : mostDb;
      });
      return Math.max(0, this.#level(at, band) - Math.max((floors[band] as number) + NOISE_SPREAD_DB, ...bleeds));
    };
    const isOwn = (at: number): boolean => BANDS.reduce((sum, band) => sum + excessDb(at, band), 0) > OWN_DB;
    const owns = range(start - AFTER, start + BLOCK + AFTER).filter(isOwn);
    return range(start, start + BLOCK).map((at) => {
      const last = owns.findLast((own) => own <= at) ?? -Infinity;
      const next = owns.find((own) => own >= at) ?? Infinity;
      // A sound of its own is taken to go on under the bleed, if it is soon heard again.
      const distance = next - last < AFTER ? 0 : Math.min(at - last - OPEN_AFTER, next - at - OPEN_BEFORE);
      // It opens as the bleed sinks into the noise, so that every pause has the same room tone.
      const nearDb = Math.max(...range(at - 1, at + 4).map((near) => this.#level(near, WHOLE)));
      const depth = (nearDb - (floors[WHOLE] as number)) / CLEAR_DB - 0.5;
      return toAmplitude(-HOLD_DB * Math.max(0, Math.min(1, depth, distance / FADE)));
    });
  }
}
