import type { Message } from '@hushcut/ffmpeg';
import { isLosslessEncoder } from '@hushcut/ffmpeg/internal';
import { type TimeMap, toFlicks, toSeconds } from '@hushcut/timeline';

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
  readonly gainDb: number;
  /** The highest true peak. */
  readonly ceilingDb: number;
}

/** `sourceLufs` is NaN if nothing could be measured. `shortLu` is how far the result stays under the aim. */
type FoundLevelling = Levelling & { sourceLufs: number; shortLu: number };

export const BLOCKS_PER_SPAN = 8;
export const DRIVES_DB = [1.5, 3, 5, 7.5, 10, 13, 16, 20, 25, 31, 39, 52];
export const LOSS_STEP_DB = 0.2;

// EBU R 128 (ITU-R BS.1770) gates moments of 400 ms, one every 100 ms.
const STEP_SECONDS = 0.1;
const MOMENT_STEPS = 4;
const OFFSET_LU = -0.691;
const ABSOLUTE_GATE_LUFS = -70;
const RELATIVE_GATE_LU = -10;
/** The loudest three seconds are taken to be the microphone's own speaker. */
const OWN_MOMENTS = 30;
/** The two ways to gate differ by less than this, unless others' voices fill much of the time. */
const IDLE_LU = 1.5;
/** True peaks stay under -1 dB. Meters differ a little, and a lossy encoder adds peaks of its own. */
const CEILING_DB = { lossless: -1.2, lossy: -2.5 };
/** At the rates used for speech, LAME and Opus give up to half an LU less than they get; at high ones, nothing less. */
const CODING_LOSS_LU = 0.25;
/** The cross-fades that change speed take this much from speech, less from a tone, and up to 1.5 dB from noise. */
const STRETCH_LOSS_DB = 0.5;
/** More would only bring up noise. */
const MOST_GAIN_DB = 50;
const MOST_ROUNDS = 40;
/** The gain falls short only at its limit, where the estimate is least sure. So any shortfall is told. */
const TOLERANCE_LU = 0.05;

export const fromDb = (db: number): number => 10 ** (db / 20);

export const ceilingDbFor = (encoder: string): number =>
  isLosslessEncoder(encoder) ? CEILING_DB.lossless : CEILING_DB.lossy;

const UNCHANGED: Levelling = { gainDb: 0, ceilingDb: Infinity };

/** How to measure one of several microphones, which may be idle most of the time. */
const speakerGauge = (moments: Float64Array): typeof integratedLufs =>
  ownLufs(moments) - integratedLufs(moments) > IDLE_LU ? ownLufs : integratedLufs;

/** The loudness of the speaker at one of several microphones. NaN if nothing can be measured. */
export function speakerLufs(blocks: LoudnessBlocks, cuts: TimeMap): number {
  const moments = keptMoments(blocks, cuts, UNCHANGED);
  return speakerGauge(moments)(moments);
}

/** The gain that brings a track's kept sound to the loudness, after what the limiter takes away. */
export function findLevelling(
  blocks: LoudnessBlocks,
  cuts: TimeMap,
  target: { loudnessLufs: number; encoder: string; isOneOfSeveral: boolean },
): FoundLevelling {
  const ceilingDb = ceilingDbFor(target.encoder);
  const aimLufs = target.loudnessLufs + (/mp3|opus/.test(target.encoder) ? CODING_LOSS_LU : 0);
  const source = keptMoments(blocks, cuts, UNCHANGED);
  const gauge = target.isOneOfSeveral ? speakerGauge(source) : integratedLufs;
  const sourceLufs = gauge(source);
  if (Number.isNaN(sourceLufs)) return { gainDb: 0, ceilingDb, sourceLufs, shortLu: 0 };
  const shortAt = (gainDb: number): number => aimLufs - gauge(keptMoments(blocks, cuts, { gainDb, ceilingDb }));
  return { ceilingDb, sourceLufs, ...gainByFixedPoint(aimLufs - sourceLufs, shortAt) };
}

export function describeLevelling(name: string, found: FoundLevelling, loudnessLufs: number): Message[] {
  const { sourceLufs, gainDb, shortLu } = found;
  const warning = (text: string): Message => ({ level: 'warning', text: `${name} ${text}` });
  if (Number.isNaN(sourceLufs)) return [warning('is too quiet or too short to measure, so its level is left alone.')];
  const info: Message = { level: 'info', text: `${name}: ${sourceLufs.toFixed(1)} LUFS, gain ${gainDb.toFixed(1)} dB` };
  if (!(shortLu > TOLERANCE_LU)) return [info];
  return [info, warning(`may stay ${shortLu.toFixed(1)} LU under ${loudnessLufs} LUFS.\nAsk for a lower loudness.`)];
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
function keptMoments(blocks: LoudnessBlocks, cuts: TimeMap, levelling: Levelling): Float64Array {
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

const toEnergy = (db: number): number => Math.exp((db * Math.LN10) / 10);
const toLufs = (energy: number): number => OFFSET_LU + 10 * Math.log10(energy);

/** NaN if no moment is above the gate. */
function lufsAbove(moments: Float64Array, gateLufs: number): number {
  const gate = toEnergy(Math.max(gateLufs, ABSOLUTE_GATE_LUFS) - OFFSET_LU);
  const above = moments.filter((energy) => energy > gate);
  return toLufs(above.reduce((sum, energy) => sum + energy, 0) / above.length);
}

function integratedLufs(moments: Float64Array): number {
  return lufsAbove(moments, lufsAbove(moments, ABSOLUTE_GATE_LUFS) + RELATIVE_GATE_LU);
}

/** The loudness where a microphone's own speaker talks: the gate is lowered from the top, until it settles. */
function ownLufs(moments: Float64Array): number {
  let lufs = toLufs(moments.slice().sort().at(-OWN_MOMENTS) ?? Number.NaN);
  for (let last = Infinity; Math.abs(last - lufs) > 0.01; lufs = lufsAbove(moments, lufs + RELATIVE_GATE_LU))
    last = lufs;
  return lufs;
}
