import { type PcmFormat, type PcmProcessor, toAmplitude } from '@hushcut/pcm';
import { clamp, quantile } from '@hushcut/pcm/internal';
import { type Syllable, SyllableFinder } from '@hushcut/silence';
import type { TimeSpan } from '@hushcut/timeline';
import { invertClock, timeOn } from '@hushcut/timeline/internal';
import type { PlacedSound } from './clocks/find-clocks.js';

const PER_SECOND = 100;
const LOWEST_DB = -120;
/** A microphone lacks a syllable if it has it this far under what it has of its own speaker. */
const LACKING_DB = 24;
/** One whose own speaker is fainter than this beside the best microphone's has none. */
const MOST_APART_DB = 25;
const MOST_GAIN_DB = 30;
/** Of the room's sound, what counts is this far above its noise, and at most this far under its louder syllables. */
const CLEAR_DB = 8;
const FAINTEST_DB = 25;
/** A few syllables are speech. One alone may be a chair, unless it is about as loud as the speech. */
const PHRASE_SYLLABLES = 3;
const LONE_DB = 10;
/** In windows: how far a span grows around its syllables, how much quiet ends that, and the gaps that are closed. */
const REACH = 80;
const QUIET = 25;
const GAP = 100;
const FADE_SECONDS = 0.02;

/** What a mix takes from a recording of the room. */
export interface Fill {
  /** In its own time, and in order. */
  readonly spans: readonly TimeSpan[];
  /** Makes it as loud as the microphones. */
  readonly gainDb: number;
}

/** A microphone's level at each window of the room's recording. Undefined where it was not recording. */
type LevelAt = (window: number) => number | undefined;

interface Run {
  from: number;
  to: number;
  syllableCount: number;
  db: number;
}

function heardAt(room: PlacedSound, { clock, levels }: PlacedSound): LevelAt {
  const inverse = invertClock(clock);
  return (window) => levels[Math.round(PER_SECOND * timeOn(inverse, timeOn(room.clock, window / PER_SECOND)))];
}

function loudest(levelAt: LevelAt, { startWindow, endWindow }: Syllable): number {
  let db = LOWEST_DB;
  for (let window = startWindow; window <= endWindow; window++) db = Math.max(db, levelAt(window) ?? LOWEST_DB);
  return db;
}

/** How much louder each microphone has its own speaker than the room's recording does. */
function advantagesDb(microphones: readonly LevelAt[], syllables: readonly Syllable[]): number[] {
  const own = microphones.map((levelAt) => {
    const shared = syllables.filter(({ startWindow }) => levelAt(startWindow) !== undefined);
    const differences = shared.map((syllable) => loudest(levelAt, syllable) - syllable.db);
    // Its speaker may say only a few phrases.
    return quantile(differences, Math.max(0.8, 1 - 20 / shared.length)) ?? 0;
  });
  const bestDb = Math.max(-MOST_GAIN_DB, ...own);
  return own.map((db) => Math.max(db, bestDb - MOST_APART_DB));
}

function joined(runs: readonly Run[]): Run[] {
  const all: Run[] = [];
  for (const run of runs.toSorted((a, b) => a.from - b.from)) {
    const last = all.at(-1);
    if (!last || run.from - last.to > GAP) all.push({ ...run });
    else {
      last.to = Math.max(last.to, run.to);
      last.syllableCount += run.syllableCount;
      last.db = Math.max(last.db, run.db);
    }
  }
  return all;
}

/**
 * Where a recording of the room, such as a camera's, has speech that the microphones lack, or any sound while none of
 * them was recording.
 */
export function findFill(room: PlacedSound, placedMicrophones: readonly PlacedSound[]): Fill {
  const { levels } = room;
  const microphones = placedMicrophones.map((microphone) => heardAt(room, microphone));
  const clearDb = Math.max(-90, quantile(levels, 0.05) ?? 0) + CLEAR_DB;
  const finder = new SyllableFinder();
  const clear = levels
    .flatMap((db) => finder.add(db) ?? [])
    .filter(({ db }) => db > clearDb)
    // Measured as it will be in the microphones.
    .map((syllable) => ({ ...syllable, db: loudest((window) => levels[window], syllable) }));
  const clearDbs = clear.map(({ db }) => db);
  const speechDb = quantile(clearDbs, 0.9) ?? 0;
  const syllables = clear.filter(({ db }) => db > speechDb - FAINTEST_DB);
  const advantages = advantagesDb(microphones, syllables);
  /** Whether any microphone, by the level that `heardDb` finds in it, has a sound that has this level in the room. */
  const isHeard = (db: number, heardDb: (levelAt: LevelAt) => number | undefined): boolean =>
    microphones.some((levelAt, at) => (heardDb(levelAt) ?? LOWEST_DB) > db + (advantages[at] as number) - LACKING_DB);

  /** The last window that belongs with a syllable, going from one of its ends. */
  function grown(from: number, direction: 1 | -1, db: number): number {
    let edge = from;
    for (let quiet = 0; Math.abs(edge - from) < REACH && quiet < QUIET; ) {
      if (isHeard(db, (levelAt) => levelAt(edge + direction))) break;
      edge += direction;
      quiet = (levels[edge] ?? LOWEST_DB) > clearDb ? 0 : quiet + 1;
    }
    return edge;
  }

  const runs: Run[] = [];
  for (const syllable of syllables) {
    const { startWindow, endWindow, db } = syllable;
    if (isHeard(db, (levelAt) => loudest(levelAt, syllable))) continue;
    runs.push({ from: grown(startWindow, -1, db), to: grown(endWindow, 1, db) + 1, syllableCount: 1, db });
  }
  const phrases = joined(runs).filter(
    ({ syllableCount, db }) => syllableCount >= PHRASE_SYLLABLES || db > speechDb - LONE_DB,
  );
  for (const [window, db] of levels.entries()) {
    const isAlone = db > clearDb && microphones.every((levelAt) => levelAt(window) === undefined);
    if (isAlone) phrases.push({ from: window, to: window + 1, syllableCount: 0, db });
  }
  const spans = joined(phrases)
    .filter(({ from, to }) => to - from >= QUIET)
    .map(({ from, to }) => ({
      start: Math.max(0, from / PER_SECOND - FADE_SECONDS),
      end: to / PER_SECOND + FADE_SECONDS,
    }));
  return { spans, gainDb: Math.min(MOST_GAIN_DB, Math.max(-MOST_GAIN_DB, ...advantages)) };
}

/** Lets a fill's spans through, at its gain and with a short fade inside each end. All else becomes silence. */
export class FillGate implements PcmProcessor {
  readonly #format: PcmFormat;
  readonly #fill: Fill;
  #spanIndex = 0;
  #sample = 0;

  constructor(format: PcmFormat, fill: Fill) {
    this.#format = format;
    this.#fill = fill;
  }

  add(samples: Float32Array): Float32Array[] {
    const { sampleRate, channels } = this.#format;
    const { spans, gainDb } = this.#fill;
    const gain = toAmplitude(gainDb);
    for (let at = 0; at < samples.length; ) {
      const seconds = this.#sample++ / sampleRate;
      while ((spans[this.#spanIndex]?.end ?? Infinity) <= seconds) this.#spanIndex++;
      const span = spans[this.#spanIndex];
      const insideSeconds = span ? Math.min(seconds - span.start, span.end - seconds) : 0;
      const faded = gain * clamp(insideSeconds / FADE_SECONDS);
      for (const end = at + channels; at < end; at++) samples[at] = (samples[at] as number) * faded;
    }
    return [samples];
  }

  finish(): Float32Array[] {
    return [];
  }
}
