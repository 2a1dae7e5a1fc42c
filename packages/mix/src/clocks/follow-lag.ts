import { agree, roughSlope } from './fit-clock.js';
import { PROBE_SAMPLES, type Probe, probeLag, REACH } from './probe-lag.js';
import { RATE, type Tape } from './tape.js';

/** How far a lag may jump and still be followed. */
export const WIDE_REACH = 2.5 * RATE;
const MOST_STEP_SAMPLES = 20 * RATE;
const LEAST_STEP_SAMPLES = PROBE_SAMPLES / 4;
/** A shorter recording is probed this often. */
const LEAST_PROBE_COUNT = 40;
const BLOCK_SAMPLES = 128;
/** How far a lag may be from where the slope puts it. */
const BLOCK_REACH = 3;

/** How alike a block of `a` is to `b` around the same place, from 0 to 1. Differences leave out rumble and hum. */
function likeness(a: Float32Array, b: Float32Array): number {
  let best = 0;
  for (let shift = 0; shift <= 2 * BLOCK_REACH; shift++) {
    let [product, powerA, powerB] = [0, 1e-20, 1e-20];
    for (let at = 1; at < BLOCK_SAMPLES; at++) {
      const x = (a[at] as number) - (a[at - 1] as number);
      const y = (b[at + shift] as number) - (b[at + shift - 1] as number);
      product += x * y;
      powerA += x * x;
      powerB += y * y;
    }
    best = Math.max(best, Math.abs(product) / Math.sqrt(powerA * powerB));
  }
  return best;
}

/** Measures the lag between two tapes all along them, and where it changes. */
export class LagFollower {
  /** In order. */
  readonly probes: Probe[] = [];
  readonly #known: Tape;
  readonly #other: Tape;
  readonly #stepSamples: number;
  #nextSample: number;
  /** The probes up to this one have had their changes placed. */
  #placedCount = 0;

  /** Goes back from `anchor` to the start, which the tapes must still hold. They have about `sharedSamples` in common. */
  constructor(known: Tape, other: Tape, anchor: Probe, sharedSamples: number) {
    this.#known = known;
    this.#other = other;
    const step = Math.round(sharedSamples / LEAST_PROBE_COUNT);
    this.#stepSamples = Math.max(LEAST_STEP_SAMPLES, Math.min(MOST_STEP_SAMPLES, step));
    this.probes.push(anchor);
    for (let sample = anchor.sample; ; ) {
      const { lag } = this.probes[0] as Probe;
      const firstSample = Math.max(0, lag) + LEAST_STEP_SAMPLES;
      if (sample - firstSample < LEAST_STEP_SAMPLES / 2) break;
      sample = Math.max(firstSample, sample - this.#stepSamples);
      const probe = this.#probe(sample, lag);
      if (probe) this.probes.unshift(probe);
    }
    this.#nextSample = anchor.sample + this.#stepSamples;
  }

  get latest(): Probe {
    return this.probes.at(-1) as Probe;
  }

  /** Probes as far as a sample of the known tape. Both must hold what lies between the last probe and there. */
  advance(untilSample: number): void {
    const endSample = Math.min(this.#known.sampleCount, this.#other.sampleCount + this.latest.lag) - LEAST_STEP_SAMPLES;
    const take = (sample: number): void => {
      const probe = sample - this.latest.sample >= LEAST_STEP_SAMPLES / 2 && this.#probe(sample, this.latest.lag);
      if (probe) this.probes.push(probe);
    };
    for (; this.#nextSample < Math.min(untilSample, endSample); this.#nextSample += this.#stepSamples)
      take(this.#nextSample);
    if (endSample <= untilSample && this.#nextSample < Infinity) {
      take(endSample);
      this.#nextSample = Infinity;
    }
    const slope = roughSlope(this.probes);
    for (const probe of this.probes.splice(Math.max(1, this.#placedCount))) this.#reach(probe, slope);
    this.#placedCount = this.probes.length;
  }

  #probe(sample: number, lag: number): Probe | undefined {
    const near = (reach: number): Probe | undefined => probeLag(this.#known, this.#other, { sample, lag }, reach);
    return near(REACH) ?? near(WIDE_REACH);
  }

  /** Adds a probe. If it differs from the one before, it adds more between them, and then finds the very place. */
  #reach(probe: Probe, slope: number): void {
    const before = this.latest;
    if (agree(before, probe, slope)) {
      this.probes.push(probe);
      return;
    }
    const isFar = probe.sample - before.sample > 2 * LEAST_STEP_SAMPLES;
    const between = isFar && this.#probe(Math.round((before.sample + probe.sample) / 2), before.lag);
    if (between) for (const next of [between, probe]) this.#reach(next, slope);
    else this.probes.push({ ...probe, changeSample: this.#findChange(before, probe, slope) });
  }

  /** Where on the other tape the later lag begins to fit better than the earlier. */
  #findChange(earlier: Probe, later: Probe, slope: number): number {
    // The change is one instant only on the tape that missed something.
    const hasOtherMissed = later.lag > earlier.lag;
    const [short, whole] = hasOtherMissed ? [this.#other, this.#known] : [this.#known, this.#other];
    const onShort = (probe: Probe): number => Math.round(probe.sample - (hasOtherMissed ? probe.lag : 0));
    const lagAt = (probe: Probe, sample: number): number => probe.lag + slope * (sample - onShort(probe));
    const fit = (block: Float32Array, probe: Probe, sample: number): number => {
      const start = Math.round(sample + (hasOtherMissed ? 1 : -1) * lagAt(probe, sample)) - BLOCK_REACH;
      return likeness(block, whole.read(start, BLOCK_SAMPLES + 2 * BLOCK_REACH));
    };
    // A probe across the change has the lag of either side.
    const [from, to] = [onShort(earlier) - PROBE_SAMPLES / 2, onShort(later) + PROBE_SAMPLES / 2];
    let [lead, bestLead, bestSample] = [0, 0, from];
    for (let sample = from; sample < to; sample += BLOCK_SAMPLES) {
      const block = short.read(sample, BLOCK_SAMPLES);
      lead += fit(block, earlier, sample) ** 2 - fit(block, later, sample) ** 2;
      if (lead > bestLead) [bestLead, bestSample] = [lead, sample + BLOCK_SAMPLES];
    }
    return hasOtherMissed ? bestSample : bestSample - lagAt(later, bestSample);
  }
}
