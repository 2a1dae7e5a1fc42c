import { LOWEST_DB } from './histogram.js';
import { findNoise, type Noise } from './noise.js';
import { Profile } from './profile.js';

/** Halves the weight of the past every 150 blocks, which is 30 s. */
const ADAPTIVE_RETENTION = 0.5 ** (1 / 150);
/** A steady sound louder than this is part of the programme. */
const MAX_NOISE_DB = -32;
/** Sound this far above a steady level stands clear of it, whatever its rhythm. */
const CLEAR_CONTRAST_DB = 12;
const CERTAIN_CONTRAST_DB = 25;
const MAX_HEADROOM_DB = 10;
/** The faint consonants at the edges of words reach this far under the speech level, and fade at about this rate. */
const WORD_EDGE = { depthDb: 22, secondsPerDb: 0.007 };
/** With no noise to go by, only what is far under the speech, and faint in itself, is silence. */
const CAUTIOUS = { underSpeechDb: 35, minDb: -80, maxDb: -55 };

export interface AutoThresholdOptions {
  /** For deciding as the levels come: the last half minute or so counts most. Default false: all count alike. */
  adaptive?: boolean | undefined;
}

interface Estimate {
  readonly thresholdDb: number;
  readonly noiseFloorDb: number | undefined;
  readonly speechDb: number | undefined;
}

// The rule, on levels above 150 Hz:
// 1. The noise floor is the lowest level at which the sound holds steady for 1% of the time (`findNoise`). Digital
//    silence at the ends is left out, and a dropout counts for 2 s at most (`Profile`).
// 2. The threshold lies 1 to 10 dB above it: just clear of the noise's own peaks under faint speech, and higher under
//    loud speech.
// 3. The floor is not trusted if it is loud, or looks like the soft part of music (`#isPause`).
// 4. Without a trusted floor the threshold is the `CAUTIOUS` one, and it is never lower than that.
// 5. The nearer the threshold is to the speech, the more both margins grow (`WORD_EDGE`).
// Levels are all it goes by: a held, faint passage of music looks like hum, and where the noise changes, the quietest
// sets the threshold.

/** Finds a threshold from a recording's own noise floor and speech level, in constant memory. */
export class AutoThreshold {
  readonly #adaptive: boolean;
  readonly #profile: Profile;
  #cached: Estimate | undefined;

  constructor({ adaptive = false }: AutoThresholdOptions = {}) {
    this.#adaptive = adaptive;
    this.#profile = new Profile(adaptive ? ADAPTIVE_RETENTION : 1);
  }

  /** In dBFS, for the levels so far. Low enough to keep all sound while no noise floor is evident. */
  get thresholdDb(): number {
    return this.#estimate.thresholdDb;
  }

  /** The usual level of the pauses in dBFS, at least -120. Undefined for the first 0.2 s. */
  get noiseFloorDb(): number | undefined {
    return this.#estimate.noiseFloorDb;
  }

  /** The level in dBFS of the louder syllables, or of whatever else is heard. Undefined while nothing has been. */
  get speechDb(): number | undefined {
    return this.#estimate.speechDb;
  }

  /** Seconds to add to the margin on each side of sound, as noise hides the edges of words. From 0 to 0.16. */
  get extraMarginSeconds(): number {
    const { thresholdDb, speechDb = 0 } = this.#estimate;
    const hiddenDb = WORD_EDGE.depthDb - Math.max(0, speechDb - thresholdDb);
    return Math.max(0, hiddenDb) * WORD_EDGE.secondsPerDb;
  }

  /** Takes the level in dBFS of the next 10 ms, best measured with `highPass`. */
  add(db: number): void {
    if (this.#profile.add(db)) this.#cached = undefined;
  }

  get #estimate(): Estimate {
    this.#cached ??= this.#compute();
    return this.#cached;
  }

  #compute(): Estimate {
    const { lows, highs, blankDb } = this.#profile;
    const noise = findNoise(this.#profile);
    const aboveNoiseDb = noise && highs.quantile(0.75, noise.ceilingDb);
    const speechDb = aboveNoiseDb ?? highs.quantile(0.75);
    const { underSpeechDb, minDb, maxDb } = CAUTIOUS;
    const cautiousDb = Math.min(maxDb, Math.max(minDb, (speechDb ?? LOWEST_DB) - underSpeechDb));
    if (!noise || aboveNoiseDb === undefined) {
      return { thresholdDb: cautiousDb, noiseFloorDb: blankDb ?? noise?.db ?? lows.quantile(0.05), speechDb };
    }
    const headroomDb = Math.min(MAX_HEADROOM_DB, (aboveNoiseDb - noise.db - 10) / 4);
    const thresholdDb = Math.ceil(10 * Math.max(noise.ceilingDb, noise.db + headroomDb)) / 10;
    const isSure = this.#isPause(noise, thresholdDb, aboveNoiseDb);
    return { thresholdDb: isSure ? Math.max(thresholdDb, cautiousDb) : cautiousDb, noiseFloorDb: noise.db, speechDb };
  }

  /** Whether the steady level is that of pauses, and not of the soft part of some music. */
  #isPause(noise: Noise, thresholdDb: number, speechDb: number): boolean {
    const { lows, highs, even, recentLowsDb } = this.#profile;
    if (noise.db > MAX_NOISE_DB || speechDb - noise.db < 2 * (thresholdDb - noise.db)) return false;
    // The gain has been turned down, and the voice may now be where the noise was.
    if (this.#adaptive && Math.min(...recentLowsDb) < noise.bottomDb) return false;
    // Speech that is barely above the noise sinks back into it between syllables.
    const soundBlocks = highs.between(thresholdDb);
    if (lows.between(noise.db + 0.5) < 0.7 * soundBlocks) return true;
    if (speechDb - noise.db >= CERTAIN_CONTRAST_DB) return true;
    // Music swells through the levels just above its softest, and dwells there too.
    const dwellingBlocks = even.between(thresholdDb, thresholdDb + 6);
    return speechDb - noise.db >= CLEAR_CONTRAST_DB && dwellingBlocks < 0.3 * noise.blocks;
  }
}
