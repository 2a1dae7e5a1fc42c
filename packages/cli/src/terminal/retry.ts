import type { DetectResult } from '@hushcut/core';
import type { Invocation } from '../invocation.js';
import { withoutThreshold } from '../options/argv.js';
import type { CuttingFlags } from '../options/cutting.js';

/** Room noise wavers, so a threshold at the floor itself would find one pause at best. */
const HEADROOM_DB = 5;
/** A threshold nearer than this to the speech would cut words. */
const CLEARANCE_DB = 8;

function quote(word: string): string {
  if (/^[\w./:,=+%@-]+$/.test(word)) return word;
  return process.platform === 'win32' ? `"${word}"` : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** A whole command that finds the pauses which noise has hidden, and replaces what this run wrote. */
export function suggestRetry(result: DetectResult, flags: CuttingFlags, { words, encoderArgs }: Invocation): string {
  const { thresholdDb, floorDb = thresholdDb, noiseFloorDb = floorDb, speechDb = 0 } = result;
  const levelDb = Math.min(0, Math.ceil(Math.max(floorDb, noiseFloorDb, thresholdDb) + HEADROOM_DB));
  // An automatic threshold measures through a filter, so its levels do not serve for a fixed one.
  const canUseLevel = flags.noiseThreshold !== 'auto' && levelDb <= speechDb - CLEARANCE_DB;
  const detector = canUseLevel ? ['-n', `${levelDb}dB`] : ['--voice'];
  const command = [
    'hushcut',
    ...withoutThreshold(words),
    ...detector,
    '-y',
    ...(encoderArgs.length > 0 ? ['--', ...encoderArgs] : []),
  ];
  const lead = canUseLevel ? 'Try this, or for speech, --voice in place of -n:' : 'If it is speech, try:';
  return `${lead}\n  ${command.map(quote).join(' ')}`;
}
