import { fromDb, type Moment, PER_SECOND, type Stage } from './moment.js';

/** The background is measured for this long on each side of a phrase. A shorter gap is part of the phrase. */
const SIDE_COUNT = 0.3 * PER_SECOND;
/** The network must be sure of this much of a phrase, and what is beside it must be this much softer to be background. */
const SURE_COUNT = 0.25 * PER_SECOND;
const UNDER_PHRASE = fromDb(-7);
/** A sound leaves room for a phrase if it falls by this much, for this long, near the phrase's edge. */
const BREAK = fromDb(-12);
const BREAK_COUNT = 0.1 * PER_SECOND;
/** It may have rests, so the loudest beside this many phrases counts, for this long. */
const PHRASE_COUNT = 4;
const MEMORY_SECONDS = 60;

interface Speech {
  count: number;
  sureCount: number;
  surePowerSum: number;
  powerBefore: number;
}

interface Phrase {
  readonly endSeconds: number;
  readonly powerBefore: number;
  readonly powerAfter: number;
}

/** The mean power of `side`, or 0 if there is a break in `around`. */
function unbrokenPower(side: readonly Moment[], around: readonly Moment[]): number {
  const sidePower = side.reduce((sum, { power }) => sum + power, 0) / SIDE_COUNT;
  let quietCount = 0;
  for (const { power } of around) {
    quietCount = power < BREAK * sidePower ? quietCount + 1 : 0;
    if (quietCount >= BREAK_COUNT) return 0;
  }
  return sidePower;
}

/**
 * Sets `backgroundPower`. Typing or music takes no turns: it runs into the phrases, and is still there after them. A second
 * speaker leaves room, a breath comes only before, and an echo only after, so none of these is taken for it.
 */
export class BackgroundStage implements Stage {
  /** Both sides of an edge. */
  readonly #recent: Moment[] = [];
  readonly #phrases: Phrase[] = [];
  #speech: Speech | undefined;
  #gapCount = 0;
  #power = 0;

  add(moment: Moment): Moment[] {
    if (this.#recent.push(moment) > 2 * SIDE_COUNT) this.#recent.shift();
    this.#gapCount = moment.keep ? 0 : this.#gapCount + 1;
    if (moment.keep) this.#speech ??= { count: 0, sureCount: 0, surePowerSum: 0, powerBefore: 0 };
    if (this.#speech) this.#follow(this.#speech, moment);
    if (moment.endSeconds - (this.#phrases[0]?.endSeconds ?? Infinity) > MEMORY_SECONDS) {
      this.#phrases.shift();
      this.#update();
    }
    moment.backgroundPower = this.#power;
    return [moment];
  }

  #follow(speech: Speech, { isMissed, power, endSeconds }: Moment): void {
    const recent = this.#recent;
    if (++speech.count === SIDE_COUNT) speech.powerBefore = unbrokenPower(recent.slice(0, -SIDE_COUNT), recent);
    if (!isMissed) {
      speech.sureCount++;
      speech.surePowerSum += power;
    }
    if (this.#gapCount < SIDE_COUNT) return;
    this.#speech = undefined;
    if (speech.sureCount < SURE_COUNT) return;
    const ifSoft = (side: number): number =>
      side < (UNDER_PHRASE * speech.surePowerSum) / speech.sureCount ? side : 0;
    const powerAfter = ifSoft(unbrokenPower(recent.slice(-SIDE_COUNT), recent));
    this.#phrases.push({ endSeconds, powerBefore: ifSoft(speech.powerBefore), powerAfter });
    if (this.#phrases.length > PHRASE_COUNT) this.#phrases.shift();
    this.#update();
  }

  #update(): void {
    this.#power = Math.min(
      Math.max(0, ...this.#phrases.map(({ powerBefore }) => powerBefore)),
      Math.max(0, ...this.#phrases.map(({ powerAfter }) => powerAfter)),
    );
  }
}
