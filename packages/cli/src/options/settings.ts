import type { Settings } from '@hushcut/core';
import type { Invocation } from '../invocation.js';
import type { CuttingFlags } from './cutting.js';
import { readSpans } from './spans.js';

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
  const { readCutList } = await import('@hushcut/core');
  const { flagOf, givenOptions, parseArea, SETTINGS } = await import('@hushcut/decide/internal');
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
    keep: flags.keep && (await readSpans('--keep', flags.keep)),
    cut: flags.cut && (await readSpans('--cut', flags.cut)),
    cutList: flags.cuts === undefined ? undefined : await readCutList(flags.cuts, reading),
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
  const { parseSettings } = await import('@hushcut/core');
  const { readDocument } = await import('@hushcut/core/internal');
  const { overrule, usesMotion, usesVoice } = await import('@hushcut/decide/internal');
  const path = flags.settings;
  const saved =
    path === undefined ? {} : await readDocument(path, (bytes) => parseSettings(bytes, path), invocation.signal);
  const settings = overrule(saved, await readFlags(flags, invocation, inputs));
  return { ...settings, ...(usesVoice(settings) && { voice: true }), ...(usesMotion(settings) && { motion: true }) };
}
