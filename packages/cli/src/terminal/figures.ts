import type { DetectResult, Placement, Settings } from '@hushcut/core';
import { formatClock } from '@hushcut/progress/internal';

// The library reports no lower level, even for digital silence.
const LOWEST_DB = -120;

/** `12.3 s` under a minute, otherwise as a clock. */
export function formatDuration(seconds: number): string {
  return seconds < 59.95 ? `${Math.max(0, seconds).toFixed(1)} s` : formatClock(seconds);
}

export function formatSaving({ inputSeconds, outputSeconds }: DetectResult): string {
  const savedSeconds = inputSeconds - outputSeconds;
  const percent = Math.round((100 * Math.abs(savedSeconds)) / inputSeconds) || 0;
  return `${formatDuration(Math.abs(savedSeconds))} ${savedSeconds < 0 ? 'added' : 'saved'} (${percent}%)`;
}

export const formatDb = (db: number): string => `${Math.round(db * 10) / 10} dB`;

function formatLevel(db: number | undefined): string {
  if (db === undefined) return 'unknown';
  return db > LOWEST_DB ? formatDb(db) : `${formatDb(LOWEST_DB)} or lower`;
}

/** One figure to a line. The levels are known only where the sound was listened to. */
export function formatStats(result: DetectResult, settings: Settings): string {
  const levels = {
    'Noise floor': formatLevel(result.noiseFloorDb ?? result.floorDb),
    'Speech level': formatLevel(result.speechDb),
    Threshold: settings.voice ? 'none; speech decides' : formatDb(result.thresholdDb),
  };
  const figures = {
    Input: formatDuration(result.inputSeconds),
    Output: formatDuration(result.outputSeconds),
    Time: formatSaving(result),
    Cuts: result.cutCount,
    ...(settings.cutList === undefined ? levels : {}),
  };
  return Object.entries(figures)
    .map(([name, value]) => `${`${name}:`.padEnd(14)}${value}`)
    .join('\n');
}

const milliseconds = (seconds: number): string => `${Math.round(1000 * Math.abs(seconds))} ms`;

/** When one of several files began, and what was corrected. Empty if there is nothing to say. */
export function describePlacement({ offsetSeconds = 0, driftSeconds = 0, gaps = [] }: Partial<Placement>): string {
  const began = `began ${Math.abs(offsetSeconds).toFixed(3)} s ${offsetSeconds > 0 ? 'later' : 'earlier'}`;
  const corrected = [
    ...(Math.abs(driftSeconds) >= 0.001 ? [`${milliseconds(driftSeconds)} of drift`] : []),
    ...gaps.map(({ seconds, atSeconds }) => `a gap of ${milliseconds(seconds)} at ${atSeconds.toFixed(1)} s`),
  ];
  return [
    ...(Math.abs(offsetSeconds) < 0.0005 ? [] : [began]),
    ...(corrected.length > 0 ? [`corrected ${corrected.join(', ')}`] : []),
  ].join('; ');
}
