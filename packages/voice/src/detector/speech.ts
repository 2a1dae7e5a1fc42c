import { quantile } from '@hushcut/pcm/internal';
import { fromDb, type Moment, PER_SECOND, type Stage, toDb } from './moment.js';
import { SpeechLevel } from './speech-level.js';

/** Speech must reach the threshold once. It then includes the moments on both sides that stay over this share of it. */
const LOW_SHARE = 0.4;
/**
 * The network starts at ticks and knocks too, but briefly. So a run that is not this near to speech must be worth this
 * many moments at the threshold, or else hold a vowel: a level this near to the speech's, and to its own peak, for this
 * long. A tick dies away sooner.
 */
const NEAR_COUNT = 25;
const LONE_WORD_COUNT = 50;
const VOWEL = { ofSpeech: fromDb(-3), ofPeak: fromDb(-9) };
const VOWEL_COUNT = 8;
/** How far back a run, and the edge before it, can be marked. */
const HELD_COUNT = PER_SECOND;
/** The furthest that the level may move an edge, and the longest quiet gap that it may cross, as before a plosive. */
const REACH_COUNT = 25;
const GAP_COUNT = 8;
/** A word's edge stands this far above the usual noise, and is no further than this under the speech. */
const ABOVE_NOISE_DB = 7;
const BELOW_SPEECH_DB = 35;
/** The network is late at the start of a word, and noise hides that start from the level too. */
const LEAD_COUNT = 6;
/** How many of the latest moments without speech tell the noise. */
const NOISE_COUNT = 2 * PER_SECOND;

/** Keeps speech: the network says where there is some, and the level places its edges. */
export class SpeechStage implements Stage {
  readonly #threshold: number;
  readonly #level = new SpeechLevel();
  readonly #held: Moment[] = [];
  readonly #noisePowers: number[] = [];
  /** How many of the latest moments are over the lower threshold. */
  #runCount = 0;
  /** The sum of their probabilities. */
  #runWeight = 0;
  #isSpeaking = false;
  #peakPower = 0;
  #edgePower = 0;
  /** Since the speech ended, and since the last moment that was kept after it. */
  #afterCount = Infinity;
  #gapCount = 0;

  constructor(threshold: number) {
    this.#threshold = threshold;
  }

  add(moment: Moment): Moment[] {
    const isLikely = moment.probability >= LOW_SHARE * this.#threshold;
    this.#held.push(moment);
    this.#runCount = isLikely ? this.#runCount + 1 : 0;
    this.#runWeight = isLikely ? this.#runWeight + moment.probability : 0;
    if (this.#isSpeaking && !isLikely) this.#end();
    else if (!this.#isSpeaking && this.#isBelieved(moment)) this.#begin();

    if (this.#isSpeaking) {
      moment.keep = true;
      this.#level.add(moment);
      this.#peakPower = Math.max(this.#peakPower, moment.power);
    } else {
      this.#follow(moment);
      if (this.#noisePowers.push(moment.power) > NOISE_COUNT) this.#noisePowers.shift();
    }
    return this.#held.length > HELD_COUNT ? [this.#held.shift() as Moment] : [];
  }

  finish(): Moment[] {
    return this.#held.splice(0);
  }

  #isBelieved({ probability }: Moment): boolean {
    if (probability < this.#threshold) return false;
    const isNearSpeech = this.#afterCount - this.#runCount <= NEAR_COUNT;
    if (isNearSpeech || this.#runWeight >= LONE_WORD_COUNT * this.#threshold) return true;
    const powers = this.#held.slice(-this.#runCount - LEAD_COUNT).map(({ power }) => power);
    const leastPower = Math.max(VOWEL.ofSpeech * this.#level.power, VOWEL.ofPeak * Math.max(...powers));
    return powers.filter((power) => power > leastPower).length >= VOWEL_COUNT;
  }

  #begin(): void {
    const held = this.#held;
    const start = Math.max(0, held.length - this.#runCount);
    this.#isSpeaking = true;
    this.#peakPower = Math.max(...held.slice(start).map(({ power }) => power));
    const edgePower = this.#findEdgePower();
    let first = start;
    for (let at = start - 1; at >= Math.max(0, start - REACH_COUNT, first - GAP_COUNT - 1); at--) {
      if ((held[at] as Moment).power > edgePower) first = at;
    }
    this.#keepFrom(Math.min(first, start - LEAD_COUNT));
  }

  #end(): void {
    this.#isSpeaking = false;
    this.#edgePower = this.#findEdgePower();
    this.#afterCount = 0;
    this.#gapCount = 0;
  }

  /** Keeps the end of a word for as long as it stands above the noise. */
  #follow({ power }: Moment): void {
    if (++this.#afterCount > REACH_COUNT || ++this.#gapCount > GAP_COUNT + 1) return;
    if (power <= this.#edgePower) return;
    this.#keepFrom(this.#held.length - this.#gapCount);
    this.#gapCount = 0;
  }

  #keepFrom(index: number): void {
    for (const moment of this.#held.slice(Math.max(0, index))) moment.keep = true;
  }

  #findEdgePower(): number {
    const noisePower = quantile(this.#noisePowers, 0.5) ?? 0;
    return fromDb(Math.max(toDb(noisePower) + ABOVE_NOISE_DB, toDb(this.#peakPower) - BELOW_SPEECH_DB));
  }
}
