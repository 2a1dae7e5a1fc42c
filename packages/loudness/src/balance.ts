import { toAmplitude } from '@hushcut/pcm';
import { quantile } from '@hushcut/pcm/internal';
import type { TimeMap } from '@hushcut/timeline';
import { ownMoments } from './bleed.js';
import { BLOCKS_PER_SPAN, DRIVES_DB, keptMoments, type LoudnessBlocks } from './gain.js';
import { integratedLufs, speakerGauge } from './gate.js';

/** More would mostly bring up noise. */
const MOST_LIFT_DB = 30;
/** A track that stays this near to its quietest holds only noise. */
const NOISE_RANGE_LU = 6;

/**
 * The gain that brings each speaker level with the loudest. A track in which nobody speaks gets none, and nor does one
 * that only hears the others.
 */
export function balanceGainsDb(voices: readonly LoudnessBlocks[], cuts: TimeMap): number[] {
  const microphones = voices.map((blocks) => {
    const moments = keptMoments(blocks, cuts);
    const floorDb = (quantile(blocks.levels, 0.1) ?? 0) / 100;
    return { moments, lufs: speakerGauge(moments)(moments), noiseLufs: floorDb + NOISE_RANGE_LU };
  });
  const speakers = microphones.map(({ moments, lufs, noiseLufs }) => {
    if (!(lufs > noiseLufs)) return undefined;
    const louder = microphones.filter((other) => other.lufs > lufs && other.lufs > other.noiseLufs);
    const own = ownMoments({ moments, lufs, noiseLufs }, louder);
    // A speaker who is fainter than what the microphone hears of others is raised only as far as that would be.
    return own && Math.max(lufs, integratedLufs(own) || lufs);
  });
  const loudestLufs = Math.max(...speakers.map((lufs) => lufs ?? -Infinity));
  return speakers.map((lufs) => (lufs === undefined ? 0 : Math.min(MOST_LIFT_DB, loudestLufs - lufs)));
}

const amplitudeOf = (level: number): number => toAmplitude(level / 100);

/** The energy of a sum of sounds of these amplitudes, in two parts: their own, and what they add if wholly alike. */
function energiesOf(amplitudes: readonly number[]): { own: number; shared: number } {
  const own = amplitudes.reduce((sum, amplitude) => sum + amplitude ** 2, 0);
  return { own, shared: amplitudes.reduce((sum, amplitude) => sum + amplitude) ** 2 - own };
}

/**
 * The blocks of a mix at any gains, from those of its voices and of their plain sum. Microphones hear each other, so
 * energies do not simply add; the sum shows how alike they are in each block. For two voices that is exact. A span's
 * peak is taken to be that of its loudest voice, raised by as much as the others add.
 */
export function mixedBlocks(
  voices: readonly LoudnessBlocks[],
  plainSum: LoudnessBlocks,
  gainsDb: readonly number[],
): LoudnessBlocks {
  const gains = gainsDb.map(toAmplitude);
  const levels = plainSum.levels.map((sumLevel, block) => {
    const amplitudes = voices.map((voice) => amplitudeOf(voice.levels[block] as number));
    const plain = energiesOf(amplitudes);
    const likeness = Math.max(-1, Math.min(1, (amplitudeOf(sumLevel) ** 2 - plain.own) / plain.shared || 0));
    const { own, shared } = energiesOf(amplitudes.map((amplitude, at) => amplitude * (gains[at] as number)));
    return Math.round(1000 * Math.log10(Math.max(own / 100, own + likeness * shared)));
  });
  const spanDb = (all: Int16Array, span: number): number => {
    const blocks = all.subarray(span * BLOCKS_PER_SPAN, (span + 1) * BLOCKS_PER_SPAN);
    return 10 * Math.log10(blocks.reduce((sum, level) => sum + amplitudeOf(level) ** 2, 0));
  };
  const losses = new Uint8Array(plainSum.losses.length);
  const peaks = plainSum.peaks.map((_, span) => {
    const voicePeaks = voices.map((voice, at) => (voice.peaks[span] as number) + 100 * (gainsDb[at] as number));
    const loudest = voicePeaks.indexOf(Math.max(...voicePeaks));
    const voice = voices[loudest] as LoudnessBlocks;
    const lossesAt = span * DRIVES_DB.length;
    losses.set(voice.losses.subarray(lossesAt, lossesAt + DRIVES_DB.length), lossesAt);
    const addedDb = spanDb(levels, span) - spanDb(voice.levels, span) - (gainsDb[loudest] as number);
    return (voicePeaks[loudest] as number) + 100 * Math.min(addedDb, 10 * Math.log10(voices.length));
  });
  return { blockSeconds: plainSum.blockSeconds, levels, peaks, losses };
}
