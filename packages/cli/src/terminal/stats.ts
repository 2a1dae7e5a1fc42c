import type { DetectResult, Settings } from '@hushcut/core';
import { formatDuration } from './time.js';

// The library reports no lower level, even for digital silence.
const LOWEST_DB = -120;

export function formatSaving({ inputSeconds, outputSeconds }: DetectResult): string {
  const savedSeconds = inputSeconds - outputSeconds;
  const percent = Math.round((100 * Math.abs(savedSeconds)) / inputSeconds) || 0;
  return `${formatDuration(Math.abs(savedSeconds))} ${savedSeconds < 0 ? 'added' : 'saved'} (${percent}%)`;
}

export function formatDb(db: number): string {
  return `${Math.round(db * 10) / 10} dB`;
}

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
