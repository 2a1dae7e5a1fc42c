import { fromDb, PER_SECOND } from './moment.js';

/** Levels are taken over blocks of this many moments, so that a chance dip in the noise is no floor. */
const BLOCK_COUNT = PER_SECOND / 10;
/** Long enough to reach from one breath of a speaker to the next. */
const MEMORY_BLOCKS = 120;
/** A level that stays within this for this long is the noise, though it was lower before, as after a fade-in. */
const STEADY = fromDb(3);
const STEADY_BLOCKS = 10;
/** After digital silence, a sound as faint as dither is still no sound. */
const LEAST_POWER = fromDb(-85);

/** The power of the quietest tenth of a second of late. */
export class NoiseFloor {
  power = Infinity;
  #blockPowers: number[] = [];
  #sum = 0;
  #count = 0;

  add(power: number): void {
    this.#sum += power;
    if (++this.#count < BLOCK_COUNT) return;
    if (this.#blockPowers.push(this.#sum / BLOCK_COUNT) > MEMORY_BLOCKS) this.#blockPowers.shift();
    const latest = this.#blockPowers.slice(-STEADY_BLOCKS);
    if (Math.max(...latest) < STEADY * Math.min(...latest)) this.#blockPowers = latest;
    this.power = Math.max(LEAST_POWER, Math.min(...this.#blockPowers));
    this.#sum = 0;
    this.#count = 0;
  }
}
