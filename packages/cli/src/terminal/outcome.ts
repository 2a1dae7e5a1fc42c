import type { DetectResult } from '@hushcut/core';
import type { CuttingFlags } from '../options/cutting.js';
import { CliError, EXIT } from '../process/exit.js';
import type { Reporter } from './reporter.js';
import { formatDuration } from './time.js';

// Room noise wavers, so a threshold at the floor itself would find one pause at best.
const HEADROOM_DB = 5;

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

function describeCuts({ cutCount, inputSeconds, outputSeconds }: DetectResult): string {
  const savedSeconds = inputSeconds - outputSeconds;
  const lengths = `${formatDuration(inputSeconds)} -> ${formatDuration(outputSeconds)}`;
  const percent = Math.round((100 * savedSeconds) / inputSeconds);
  return `${counted(cutCount, 'cut')}: ${lengths}, ${formatDuration(savedSeconds)} saved (${percent}%)`;
}

function explainNoCuts({ silenceCount, floorDb, thresholdDb }: DetectResult, inputName: string): string {
  if (silenceCount > 0) {
    const pauses = counted(silenceCount, 'pause');
    return `nothing to cut in ${inputName}: the margins cover its ${pauses}.\nTry a smaller --margin.`;
  }
  const lead = `no silence found in ${inputName}`;
  if (floorDb === undefined) return `${lead}: it is shorter than the shortest silence.\nTry a smaller -d.`;
  const suggestedDb = Math.min(0, Math.ceil(Math.max(floorDb, thresholdDb) + HEADROOM_DB));
  const levels = `its quietest stretch is ${floorDb.toFixed(1)} dB, and the threshold is ${thresholdDb} dB`;
  return `${lead}: ${levels}.\nTry -n ${suggestedDb}dB, or a smaller -d.`;
}

/** Prints the summary. When nothing was cut it says why instead, and throws unless told to ignore that. */
export function reportOutcome(
  result: DetectResult,
  names: { input: string; output?: string },
  flags: CuttingFlags,
  reporter: Reporter,
): void {
  if (result.cutCount > 0) {
    reporter.summary(`${describeCuts(result)}${names.output ? `. Wrote ${names.output}` : ''}`);
    return;
  }
  const kept = names.output ? `\nWrote ${names.output}, uncut.` : '';
  const text = explainNoCuts(result, names.input) + kept;
  if (!flags.ignoreNoSilence) throw new CliError(text, EXIT.noSilence);
  reporter.warn(text);
}
