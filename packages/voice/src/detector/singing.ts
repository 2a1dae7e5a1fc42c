import { fromDb, MARKING_COUNT, type Moment, PER_SECOND, type Stage } from './moment.js';

/** A tune is over after this long without a pitch. */
const GAP_COUNT = 0.4 * PER_SECOND;
/** A note goes on if the pitch is within this ratio of what it was this long ago. That allows for a wide vibrato. */
const SAME_NOTE = 1.1;
const NOTE_LAG_COUNT = 0.1 * PER_SECOND;
/** A singer holds notes for this long in all, and for this share of the time. A band's pitch, and a fast run, jump about. */
const LASTING_COUNT = 0.8 * PER_SECOND;
const HELD_SHARE = 0.55;
/** The pitch moves by this ratio, with a new note or a vibrato, at least this often. That of a hum or a beep does not. */
const MOVE = 1.02;
const MOST_STILL_COUNT = 3 * PER_SECOND;
/** It stands this far above the background, which may have a tune of its own. */
const ABOVE_BACKGROUND = fromDb(4);
/** The pitch is found late, and a consonant may come first. */
const LEAD_COUNT = 15;

interface Tune {
  count: number;
  /** How many of its moments held a note, and their power. */
  heldCount: number;
  heldPowerSum: number;
  /** The pitch that it last moved to, and how long ago. */
  hz: number;
  stillCount: number;
  isSung: boolean;
}

const isWithin = (ratio: number, hz: number, otherHz: number): boolean => hz < otherHz * ratio && hz > otherHz / ratio;

/** Keeps singing, which the network seldom hears: one clear pitch that holds notes and moves. A slow solo passes for it. */
export class SingingStage implements Stage {
  readonly #recent: Moment[] = [];
  #tune: Tune | undefined;
  #gapCount = 0;

  add(moment: Moment): Moment[] {
    if (this.#recent.push(moment) > MARKING_COUNT) this.#recent.shift();
    if (moment.pitchHz) this.#follow(moment, moment.pitchHz);
    else if (++this.#gapCount > GAP_COUNT) this.#tune = undefined;
    return [moment];
  }

  #follow({ power, backgroundPower }: Moment, hz: number): void {
    const addedCount = this.#tune ? this.#gapCount + 1 : 1;
    this.#gapCount = 0;
    this.#tune ??= { count: 0, heldCount: 0, heldPowerSum: 0, hz, stillCount: Infinity, isSung: false };
    const tune = this.#tune;
    tune.count += addedCount;
    tune.stillCount += addedCount;
    if (!isWithin(MOVE, hz, tune.hz)) {
      tune.hz = hz;
      tune.stillCount = 0;
    }
    if (isWithin(SAME_NOTE, hz, this.#recent.at(-1 - NOTE_LAG_COUNT)?.pitchHz ?? 0)) {
      tune.heldCount++;
      tune.heldPowerSum += power;
    }
    const wasSung = tune.isSung;
    tune.isSung =
      (wasSung || tune.heldCount >= Math.max(LASTING_COUNT, HELD_SHARE * tune.count)) &&
      tune.stillCount < MOST_STILL_COUNT &&
      tune.heldPowerSum > ABOVE_BACKGROUND * backgroundPower * tune.heldCount;
    if (!tune.isSung) return;
    for (const moment of this.#recent.slice(wasSung ? -addedCount : -tune.count - LEAD_COUNT)) moment.keep = true;
  }
}
