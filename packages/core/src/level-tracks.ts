import type { AudioStreamInfo } from '@hushcut/ffmpeg';
import type { TimeMap } from '@hushcut/timeline';
import { type Job, requireRereading, withoutWarnings } from './job.js';
import type { LoudnessHistogram } from './loudness/histogram.js';
import { fromDb, type Levelling } from './loudness/leveller.js';
import { measureLoudness } from './measure-loudness.js';
import { isLosslessEncoder } from './write/audio-encoder.js';

export interface LoudnessPlan {
  readonly loudnessLufs: number;
  /** The tracks in the cutter's output, and the encoder that each is written with. */
  readonly audio: readonly AudioStreamInfo[];
  encoderOf(track: AudioStreamInfo): string;
  readonly knownCuts?: TimeMap;
  /** Other microphones were open beside these tracks. */
  readonly isOneOfSeveral: boolean;
}

const UNCHANGED: Levelling = { gainDb: 0, ceilingDb: 200 };
/** True peaks stay under -1 dB. Meters differ a little, and a lossy encoder adds peaks of its own. */
const CEILING_DB = { lossless: -1.2, lossy: -2.5 };
/** At the rates used for speech, LAME and Opus give up to half an LU less than they get; at high ones, nothing less. */
const CODING_LOSS_LU = 0.25;
/** More would only bring up noise. */
const MOST_GAIN_DB = 50;
/** The limiter takes loudness away, so where it has work the result is measured, and the gain mended, this often. */
const MOST_CHECKS = 3;
/** A gain that was this near is mended without another pass. */
const CLOSE_LU = 0.4;
const TOLERANCE_LU = 0.5;

/** The gain that brings each track's kept sound to the loudness, from one or more passes over the sound. */
export async function levelTracks(job: Job, plan: LoudnessPlan): Promise<Levelling[]> {
  const { loudnessLufs, audio } = plan;
  requireRereading(job, 'the loudness is measured');
  if (audio.length === 0) return [];
  const quiet = withoutWarnings(job);
  const first = await measureLoudness(
    quiet,
    audio,
    audio.map(() => UNCHANGED),
    plan.knownCuts,
  );
  const tracks = audio.map((track, index) => {
    const histogram = first.histograms[index] as LoudnessHistogram;
    const isIdle = (plan.isOneOfSeveral || audio.length > 1) && histogram.isMostlyIdle;
    const gauge = isIdle ? ('ownLufs' as const) : ('integratedLufs' as const);
    const ceilingDb = isLosslessEncoder(plan.encoderOf(track)) ? CEILING_DB.lossless : CEILING_DB.lossy;
    const aimLufs = loudnessLufs + (/mp3|opus/.test(plan.encoderOf(track)) ? CODING_LOSS_LU : 0);
    const gainDb = Math.min(MOST_GAIN_DB, aimLufs - histogram[gauge]) || 0;
    return {
      gauge,
      ceilingDb,
      gainDb,
      sourceLufs: histogram[gauge],
      aimLufs,
      shortLu: aimLufs - histogram[gauge] - gainDb,
    };
  });

  let isUnsure = tracks.some(
    ({ gainDb, ceilingDb }, index) => (first.peaks[index] ?? 0) > fromDb(ceilingDb + 1 - gainDb),
  );
  const steps = tracks.map(() => 0);
  for (let check = 1; isUnsure && check <= MOST_CHECKS; check++) {
    const { histograms } = await measureLoudness(quiet, audio, tracks, plan.knownCuts ?? first.cuts);
    for (const [index, track] of tracks.entries()) {
      const shortLu = track.aimLufs - (histograms[index] as LoudnessHistogram)[track.gauge];
      // How much of the last step got past the limiter.
      const yielded = Math.min(1, Math.max(0.25, (track.shortLu - shortLu) / (steps[index] || Number.NaN) || 0.8));
      steps[index] = Math.min(MOST_GAIN_DB - track.gainDb, shortLu / yielded) || 0;
      Object.assign(track, { shortLu, gainDb: track.gainDb + (steps[index] as number) });
    }
    isUnsure = tracks.some(({ shortLu }) => Math.abs(shortLu) > CLOSE_LU);
  }

  for (const [index, { sourceLufs, gainDb, shortLu }] of tracks.entries()) {
    const name = `${audio.length > 1 ? `audio track ${index} of ` : ''}${job.source.name}`;
    const warn = (text: string): void => job.onMessage?.({ level: 'warning', text: `${name} ${text}` });
    if (Number.isNaN(sourceLufs)) warn('is too quiet or too short to measure, so its level is left alone.');
    else
      job.onMessage?.({ level: 'info', text: `${name}: ${sourceLufs.toFixed(1)} LUFS, gain ${gainDb.toFixed(1)} dB` });
    if (shortLu > TOLERANCE_LU)
      warn(`may stay ${shortLu.toFixed(1)} LU under ${loudnessLufs} LUFS.\nAsk for a lower loudness.`);
  }
  return tracks;
}
