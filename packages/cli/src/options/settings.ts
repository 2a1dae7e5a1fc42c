import { dirname, resolve } from 'node:path';
import { parseSettings, readCutList, type Settings } from '@hushcut/core';
import { readDocument } from '@hushcut/core/internal';
import { flagOf, givenOptions, overrule, parseArea, SETTINGS, usesMotion, usesVoice } from '@hushcut/decide/internal';
import { parseTime, type TimeSpan } from '@hushcut/timeline';
import type { Invocation } from '../invocation.js';
import { refuse } from '../process/exit.js';
import type { CuttingFlags } from './cutting.js';

const DASH = /[-\u2010-\u2015\u2212]{1,2}>|[-\u2010-\u2015\u2212\u2192]/;

/** Reads `A-B`, `A-` and `-B`. */
function readSpan(flag: string, text: string): TimeSpan {
  const [from, to, ...extra] = text.split(DASH).map((part) => part.trim());
  const start = from ? parseTime(from) : 0;
  const end = to && to !== 'end' ? parseTime(to) : Number.POSITIVE_INFINITY;
  if (start === undefined || end === undefined || to === undefined || extra.length > 0 || !(from || to)) {
    const hint = flag === '--cut' && /\.[a-z]{3,4}$/i.test(text) ? ' For a cut list, use --cuts.' : '';
    refuse(`${flag} '${text}' is not a span.\nWrite 10-25.5, 1:30-1:45 or 55:00-.${hint}`);
  }
  if (end <= start) refuse(`${flag} '${text}' does not end after it starts.\nGive the start, then the end.`);
  return { start, end };
}

/** What was typed. Most flags need no line here, as they have their setting's name less its unit. */
async function readFlags(flags: CuttingFlags, invocation: Invocation, inputs: readonly string[]): Promise<Settings> {
  const { reporter, signal, encoderArgs } = invocation;
  const { margin } = flags;
  if (margin?.decimalReading) {
    reporter.warn(
      `--margin keeps ${margin.beforeSeconds} s before sound and ${margin.afterSeconds} s after it. ` +
        `For one margin on both sides, write ${margin.decimalReading}.`,
    );
  }
  const onLittleKept = (text: string): void => {
    if (!flags.invert) reporter.warn(`${flags.cuts}: ${text} Or add --invert.`);
  };
  const reading = { inputs, signal, onMessage: reporter.message, onLittleKept };
  return givenOptions(SETTINGS, {
    ...Object.fromEntries(Object.keys(SETTINGS).map((name) => [name, Reflect.get(flags, flagOf(name))])),
    thresholdDb: flags.noiseThreshold,
    minSilenceSeconds: flags.duration,
    marginBeforeSeconds: margin?.beforeSeconds,
    marginAfterSeconds: margin?.afterSeconds,
    motionArea: flags.motionArea && parseArea(flags.motionArea),
    audioTracks: flags.audioStream === undefined ? flags.mergeAudio : [flags.audioStream],
    keep: flags.keep?.map((text) => readSpan('--keep', text)),
    cut: flags.cut?.map((text) => readSpan('--cut', text)),
    cutList: flags.cuts === undefined ? undefined : await readCutList(flags.cuts, reading),
    // Each recording has its own file of them.
    chapters: undefined,
    encoderArgs: encoderArgs.length > 0 ? encoderArgs : undefined,
  });
}

/**
 * The flags over the file of `--settings`, with `voice` and `motion` set where they are implied. `--cuts` is read for the
 * recordings at the paths `inputs`.
 */
export async function readSettings(
  flags: CuttingFlags,
  invocation: Invocation,
  inputs: readonly string[],
): Promise<Settings> {
  const path = flags.settings;
  const saved =
    path === undefined ? {} : await readDocument(path, (bytes) => parseSettings(bytes, path), invocation.signal);
  const beside = (file?: string): string | undefined => file && resolve(dirname(path ?? ''), file);
  const paths = givenOptions(SETTINGS, { intro: beside(saved.intro), outro: beside(saved.outro) });
  const settings = overrule({ ...saved, ...paths }, await readFlags(flags, invocation, inputs));
  return { ...settings, ...(usesVoice(settings) && { voice: true }), ...(usesMotion(settings) && { motion: true }) };
}
