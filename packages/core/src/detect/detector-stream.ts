import { HushcutError } from '@hushcut/ffmpeg';
import type { NutHeader } from '@hushcut/nut';
import { type DetectorOptions, detectionSettings } from '../plan/detection-settings.js';
import { DetectionStage, type TrackChoice } from './detection-stage.js';

function chooseTracks({ streams }: NutHeader, wanted: readonly number[] | 'all'): ReturnType<TrackChoice> {
  const audio = streams
    .flatMap(({ type }, streamIndex) => (type === 'audio' ? streamIndex : []))
    .map((streamIndex, track) => ({ track, streamIndex }));
  if (audio.length === 0) {
    throw new HushcutError('NO_AUDIO', 'the stream has no audio track, so there is no silence to find.');
  }
  if (wanted === 'all') return audio;
  const missing = wanted.find((track) => !audio[track]);
  if (missing === undefined && wanted.length > 0) return audio.filter(({ track }) => wanted.includes(track));
  const step = `Choose from: ${audio.map(({ track }) => track).join(', ')}.`;
  throw new HushcutError('INVALID_OPTION', `the stream has no audio track ${missing ?? 'chosen'}.\n${step}`);
}

/**
 * The stage between an `Aligner` and a `Cutter`: passes packets on, with `removeSilence`'s decisions among them.
 * `thresholdDb: 'auto'` adapts as the sound comes, as it does for any stream.
 */
export class DetectorStream extends DetectionStage {
  constructor(options: DetectorOptions = {}) {
    super(detectionSettings(options), (header) => chooseTracks(header, options.audioTracks ?? [0]));
  }
}
