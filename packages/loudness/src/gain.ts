import { OPEN_END_SECONDS, TimeMap, toFlicks, toSeconds } from '@hushcut/timeline';
import { integratedLufs, MOMENT_STEPS, STEP_SECONDS, speakerGauge, toEnergy } from './gate.js';

/** What gives the loudness of any cut of a track, at any gain: 0.54 MB an hour. */
export interface LoudnessBlocks {
  readonly blockSeconds: number;
  /** Each block's K-weighted mean square, in hundredths of a dB. */
  readonly levels: Int16Array;
  /** For each span of blocks, the true peak of it and the span before, in hundredths of a dB. */
  readonly peaks: Int16Array;
  /** For each span, the energy that the limiter takes with that peak each of `DRIVES_DB` over its ceiling. */
  readonly losses: Uint8Array;
}

/** What is done to one track. */
export interface Levelling {
  /** One steady gain, before the limiter. */
  readonly gainDb: number;
  /** The highest true peak. */
  readonly ceilingDb: number;
}

/** A levelling, and why. */
export interface FoundLevelling extends Levelling {
  /** NaN if nothing could be measured. The gain is then 0. */
  readonly sourceLufs: number;
  /** How far the result stays under the aim. */
  readonly shortLu: number;
}

export const BLOCKS_PER_SPAN = 8;
export const DRIVES_DB = [1.5, 3, 5, 7.5, 10, 13, 16, 20, 25, 31, 39, 52];
export const LOSS_STEP_DB = 0.2;

/** The cross-fades that change speed take this much from speech, less from a tone, and up to 1.5 dB from noise. */
const STRETCH_LOSS_DB = 0.5;
/** More would only bring up noise. */
const MOST_GAIN_DB = 50;
const MOST_ROUNDS = 40;

const UNCHANGED: Levelling = { gainDb: 0, ceilingDb: Infinity };
export const UNCUT: TimeMap = TimeMap.fromCutList({ version: 1, keep: [{ start: 0, end: OPEN_END_SECONDS }] });

/** The gain that brings a track's kept sound to the loudness, after what the limiter takes away. */
export function findLevelling(
  blocks: LoudnessBlocks,
  cuts: TimeMap,
  target: { loudnessLufs: number; ceilingDb: number; isOneOfSeveral?: boolean },
): FoundLevelling {
  const { loudnessLufs: aimLufs, ceilingDb } = target;
  const source = keptMoments(blocks, cuts);
  const gauge = target.isOneOfSeveral ? speakerGauge(source) : integratedLufs;
  const sourceLufs = gauge(source);
  if (Number.isNaN(sourceLufs)) return { gainDb: 0, ceilingDb, sourceLufs, shortLu: 0 };
  const shortAt = (gainDb: number): number => aimLufs - gauge(keptMoments(blocks, cuts, { gainDb, ceilingDb }));
  return { ceilingDb, sourceLufs, ...gainByFixedPoint(aimLufs - sourceLufs, shortAt) };
}

/** Adds what is short until nothing is. The limiter only takes away, so this climbs to the least gain that will do. */
function gainByFixedPoint(firstDb: number, shortAt: (gainDb: number) => number): { gainDb: number; shortLu: number } {
  for (let round = 1, gainDb = Math.min(MOST_GAIN_DB, firstDb); ; round++) {
    const shortLu = shortAt(gainDb);
    const nextDb = Math.min(MOST_GAIN_DB, gainDb + shortLu);
    if (round === MOST_ROUNDS || !(Math.abs(nextDb - gainDb) > 0.02)) return { gainDb, shortLu };
    gainDb = nextDb;
  }
}

/** What the limiter takes from a span, interpolated between the measured drives. `liftDb` is gain less ceiling. */
function lossDb({ peaks, losses }: LoudnessBlocks, span: number, liftDb: number): number {
  const driveDb = (peaks[span] as number) / 100 + liftDb;
  if (driveDb <= 0) return 0;
  let above = 0;
  while (above < DRIVES_DB.length - 1 && (DRIVES_DB[above] as number) < driveDb) above++;
  const at = span * DRIVES_DB.length + above;
  const lowDb = above > 0 ? (DRIVES_DB[above - 1] as number) : 0;
  const low = above > 0 ? (losses[at - 1] as number) : 0;
  const share = (driveDb - lowDb) / ((DRIVES_DB[above] as number) - lowDb);
  return LOSS_STEP_DB * (low + share * ((losses[at] as number) - low));
}

/** The mean square of each moment of the output. */
export function keptMoments(blocks: LoudnessBlocks, cuts: TimeMap, levelling = UNCHANGED): Float64Array {
  const { blockSeconds, levels } = blocks;
  const outputSeconds = toSeconds(cuts.toOutputFlicks(toFlicks(levels.length * blockSeconds)));
  const steps = new Float64Array(Math.floor(outputSeconds / STEP_SECONDS + 1e-6));
  for (const { startFlicks, endFlicks, outputStartFlicks, speed } of cuts.segments) {
    const end = Math.min(levels.length, toSeconds(endFlicks) / blockSeconds);
    const blocksPerStep = (STEP_SECONDS * speed) / blockSeconds;
    const gainDb = levelling.gainDb - (speed === 1 ? 0 : STRETCH_LOSS_DB);
    const liftDb = gainDb - levelling.ceilingDb;
    // Places with fractions, in blocks and in steps. Each piece reaches to the next whole one of either.
    let step = toSeconds(outputStartFlicks) / STEP_SECONDS;
    for (let at = toSeconds(startFlicks) / blockSeconds; at < end && step < steps.length; ) {
      const block = Math.floor(at);
      const index = Math.floor(step);
      const length = 1e-6 + Math.min(end - at, block + 1 - at, (index + 1 - step) * blocksPerStep);
      const db = (levels[block] as number) / 100 - lossDb(blocks, Math.floor(block / BLOCKS_PER_SPAN), liftDb);
      steps[index] = (steps[index] as number) + (toEnergy(db + gainDb) * length) / blocksPerStep;
      at += length;
      step += length / blocksPerStep;
    }
  }
  return steps.subarray(MOMENT_STEPS - 1).map((_, first) => {
    let sum = 0;
    for (let at = first; at < first + MOMENT_STEPS; at++) sum += steps[at] as number;
    return sum / MOMENT_STEPS;
  });
}
