import type { DetectResult, Settings } from '@hushcut/core';
import { counted } from '@hushcut/progress/internal';
import type { Invocation } from '../invocation.js';
import { CliError, FLAG_HINTS } from '../process/exit.js';
import { describePlacement, formatDb, formatDuration, formatSaving } from './figures.js';
import { suggestRetry } from './retry.js';

/** Noise this near to the threshold passes it often enough to break most pauses. */
const NEAR_DB = 3;
/** If more went, the noise did not hide the pauses: it may lie on a track of its own. */
const FEW_PAUSES_SHARE = 0.15;

type Wishes = Settings & { readonly ignoreNoSilence?: boolean; readonly split?: boolean };

function describeCuts(result: DetectResult, settings: Wishes): string {
  if (settings.split) return `${counted(result.cutCount, 'pause')} marked in ${formatDuration(result.inputSeconds)}`;
  const lengths = `${formatDuration(result.inputSeconds)} -> ${formatDuration(result.outputSeconds)}`;
  const threshold = settings.thresholdDb === 'auto' ? `, at a threshold of ${formatDb(result.thresholdDb)}` : '';
  const words = result.cutWordCount === undefined ? '' : `, ${counted(result.cutWordCount, 'word')}`;
  return `${counted(result.cutCount, 'cut')}${words}: ${lengths}, ${formatSaving(result)}${threshold}`;
}

function isNoisy({ noiseFloorDb = -Infinity, thresholdDb }: DetectResult, settings: Settings): boolean {
  // An automatic threshold lies just above the noise by design.
  const nearDb = settings.thresholdDb === 'auto' ? 0 : NEAR_DB;
  return !settings.cutList && !settings.voice && noiseFloorDb > thresholdDb - nearDb;
}

function explainNoCuts(result: DetectResult, inputName: string, settings: Settings, retry: string): string {
  const { silenceCount, floorDb, thresholdDb } = result;
  if (silenceCount > 0) {
    const keeping = [settings.keep && '--keep', settings.keepPauseShare && '--keep-pause'].filter(Boolean).join(', ');
    const [cover, next] = keeping ? [`${keeping} and the margins`, ', or keep less'] : ['the margins', ''];
    const pauses = counted(silenceCount, 'pause');
    return `nothing to cut in ${inputName}: ${cover} cover its ${pauses}.\nTry a smaller --margin${next}.`;
  }
  const lead = `no silence found in ${inputName}`;
  if (settings.motion && !isNoisy(result, settings)) {
    return `${lead}: it has no pause in which the picture is still.\nLeave out what always moves with --motion-area, or raise --motion-threshold.`;
  }
  if (settings.voice) {
    const only = settings.voiceOnly ? '' : '--voice-only, ';
    return `${lead}: speech or sound as loud goes on throughout.\nTry ${only}a higher --voice-threshold, or a smaller -d.`;
  }
  if (floorDb === undefined) return `${lead}: it is shorter than the shortest silence.\nTry a smaller -d.`;
  const levels = `its quietest stretch is ${floorDb.toFixed(1)} dB, and the threshold is ${formatDb(thresholdDb)}`;
  return `${lead}: ${levels}.\n${retry}`;
}

/** The failure that an empty cut list is. */
export function nothingKept({ thresholdDb, cutWordCount }: DetectResult, name: string, settings: Settings): CliError {
  const { invert, cutList, cut, voice, motion } = settings;
  const failure = (message: string, code: CliError['code'] = 'NOTHING_KEPT'): CliError => new CliError(message, code);
  if (invert) return failure(`nothing would be removed from ${name}, so --invert leaves nothing.`);
  if (cutList || cut || cutWordCount) return failure(`the cuts leave nothing of ${name}.\nCheck their times.`);
  if (voice) return failure(`no speech is heard in ${name}.\nLower --voice-threshold, or leave --voice out.`);
  if (motion) return failure(`nothing moves or sounds in ${name}.\nCheck --motion-area and the thresholds.`);
  const cause = `${name} is silent throughout: nothing in it is louder than ${formatDb(thresholdDb)}.`;
  return failure(`${cause}\n${FLAG_HINTS.ALL_SILENT}`, 'ALL_SILENT');
}

/** Prints the summary. When detection cut nothing it says why instead, and throws unless told to ignore that. */
export function reportOutcome(
  result: DetectResult,
  names: { input: string; output?: string },
  settings: Wishes,
  invocation: Invocation,
): void {
  const { reporter } = invocation;
  const retry = suggestRetry(result, settings, invocation);
  for (const file of result.files ?? []) {
    if (describePlacement(file)) reporter.summary(`${file.input}: ${describePlacement(file)}`);
  }
  const isAllWanted = settings.keep?.some(({ start, end }) => start <= 0 && end >= result.inputSeconds);
  if (result.cutCount > 0 || settings.cutList || settings.invert || (isAllWanted && settings.ignoreNoSilence)) {
    reporter.summary(`${describeCuts(result, settings)}${names.output ? `. Wrote ${names.output}` : ''}`);
    const levels = `The noise, at ${formatDb(result.noiseFloorDb ?? 0)}, lies near or above the threshold of ${formatDb(result.thresholdDb)}`;
    const isLittleCut = !isAllWanted && result.outputSeconds > (1 - FEW_PAUSES_SHARE) * result.inputSeconds;
    if (isLittleCut && isNoisy(result, settings)) reporter.summary(`${levels}, so few pauses went.\n${retry}`);
    return;
  }
  const kept = names.output ? `\nWrote ${names.output}, uncut.` : '';
  const text = explainNoCuts(result, names.input, settings, retry) + kept;
  if (!settings.ignoreNoSilence) throw new CliError(text, 'NO_SILENCE');
  reporter.warn(text);
}
